-- Names and findings by report and profile; a report with unreadable records is incomplete
WITH counts AS (
    SELECT report, audited, profile, CAST(COUNT(*) AS INTEGER) AS names, 0 AS errors, 0 AS warnings,
           0 AS "new", 0 AS known, 0 AS exempt, 0 AS resolved
    FROM labels
    GROUP BY report, audited, profile
    UNION ALL
    SELECT report, audited, profile, 0 AS names,
           CASE WHEN severity = 'error' THEN 1 ELSE 0 END AS errors,
           CASE WHEN severity = 'warning' THEN 1 ELSE 0 END AS warnings,
           CASE WHEN state = 'new' THEN 1 ELSE 0 END AS "new",
           CASE WHEN state = 'known' THEN 1 ELSE 0 END AS known,
           CASE WHEN state = 'exempt' THEN 1 ELSE 0 END AS exempt,
           0 AS resolved
    FROM findings
    UNION ALL
    SELECT report, audited, profile, 0 AS names, 0 AS errors, 0 AS warnings,
           0 AS "new", 0 AS known, 0 AS exempt, 1 AS resolved
    FROM resolved
),
sums AS (
    SELECT report, audited, profile, SUM(names) AS names, SUM(errors) AS errors, SUM(warnings) AS warnings,
           SUM("new") AS "new", SUM(known) AS known, SUM(exempt) AS exempt, SUM(resolved) AS resolved
    FROM counts
    GROUP BY report, audited, profile
),
-- Unreadable records have no profile, and count for each of their report's.
totals AS (
    SELECT report, SUM(names) AS all_names, SUM(CASE WHEN profile IS NULL THEN errors ELSE 0 END) AS unreadable
    FROM sums
    GROUP BY report
)
SELECT sums.report, audited, profile, names, errors, warnings, "new", known, exempt, resolved, unreadable
FROM sums
JOIN totals ON sums.report = totals.report
WHERE profile IS NOT NULL OR all_names = 0
ORDER BY audited, sums.report, profile
