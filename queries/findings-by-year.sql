-- Findings by the year in which the name was registered
SELECT profile, year, COUNT(*) AS findings, COUNT(DISTINCT domain) AS names
FROM (
    SELECT f.profile, f.domain, EXTRACT(YEAR FROM l.created) AS year
    FROM findings AS f
    JOIN labels AS l ON f.profile = l.profile AND f.domain = l.domain
) AS joined
GROUP BY profile, year
ORDER BY profile, year NULLS LAST
