-- How many errors and warnings each registrar's names have
SELECT profile, registrar,
       SUM(CASE WHEN severity = 'error' THEN 1 ELSE 0 END) AS errors,
       SUM(CASE WHEN severity = 'warning' THEN 1 ELSE 0 END) AS warnings,
       COUNT(DISTINCT domain) AS names
FROM (
    SELECT f.profile, f.domain, f.severity, COALESCE(l.registrar, '(unknown)') AS registrar
    FROM findings AS f
    JOIN labels AS l ON f.profile = l.profile AND f.domain = l.domain
) AS joined
GROUP BY profile, registrar
ORDER BY profile, errors DESC, registrar
