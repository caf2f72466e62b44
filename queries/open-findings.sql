-- The age of each finding that is not exempt, in the last complete one of a folder of reports
WITH audits AS (
    SELECT DISTINCT report, audited, 0 AS unreadable FROM labels
    UNION ALL
    SELECT report, audited, 1 AS unreadable FROM findings WHERE code = 'unreadable-record'
),
latest AS (
    SELECT report, audited, MAX(unreadable) AS incomplete
    FROM audits
    GROUP BY report, audited
    ORDER BY incomplete, audited DESC, report DESC
    LIMIT 1
),
-- For reports that lack first_seen
listed AS (
    SELECT id, MIN(audited) AS first_listed FROM findings GROUP BY id
),
dated AS (
    SELECT f.id, f.profile, f.code, f.domain, f.u_label, f.registrar, f.report, f.audited,
           COALESCE(f.first_seen, listed.first_listed) AS since
    FROM findings AS f
    JOIN latest ON f.report = latest.report
    JOIN listed ON f.id = listed.id
    WHERE f.state <> 'exempt'
)
SELECT CAST(FLOOR((EXTRACT(EPOCH FROM audited) - EXTRACT(EPOCH FROM since)) / 86400) AS INTEGER) AS days_open,
       since AS first_seen, profile, code, domain, u_label, registrar, id, report
FROM dated
ORDER BY days_open DESC, domain, id
