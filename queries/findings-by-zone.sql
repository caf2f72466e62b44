-- How many names each zone has in the report, and how many errors and warnings
SELECT profile, zone,
       COUNT(DISTINCT domain) AS names,
       SUM(CASE WHEN severity = 'error' THEN 1 ELSE 0 END) AS errors,
       SUM(CASE WHEN severity = 'warning' THEN 1 ELSE 0 END) AS warnings,
       SUM(CASE WHEN state = 'new' THEN 1 ELSE 0 END) AS new_findings,
       SUM(CASE WHEN state = 'exempt' THEN 1 ELSE 0 END) AS exempt_findings
FROM (
    SELECT l.profile, l.zone, l.domain, f.severity, f.state
    FROM labels AS l
    LEFT JOIN findings AS f ON l.profile = f.profile AND l.domain = f.domain
) AS joined
GROUP BY profile, zone
ORDER BY profile, errors DESC, zone
