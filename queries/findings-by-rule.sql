-- Findings by code and by the rule that is broken, and in how many names
SELECT profile, code, rule, COUNT(*) AS findings, COUNT(DISTINCT domain) AS names
FROM findings
GROUP BY profile, code, rule
ORDER BY profile NULLS LAST, findings DESC, code, rule NULLS LAST
