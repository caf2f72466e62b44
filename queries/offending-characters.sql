-- The characters that findings blame, and in how many names
SELECT profile, code_point, code, COUNT(DISTINCT domain) AS names, MIN(domain) AS example
FROM findings
WHERE code_point IS NOT NULL
GROUP BY profile, code_point, code
ORDER BY profile, names DESC, code_point, code
