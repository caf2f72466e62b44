-- Names and findings in each of a folder of reports; one with unreadable records is incomplete
SELECT report, audited, SUM(names) AS names, SUM(errors) AS errors, SUM(warnings) AS warnings,
       SUM("new") AS "new", SUM(known) AS known, SUM(exempt) AS exempt, SUM(resolved) AS resolved,
       SUM(unreadable) AS unreadable
FROM (
    SELECT report, audited, CAST(COUNT(DISTINCT domain) AS INTEGER) AS names, 0 AS errors, 0 AS warnings,
           0 AS "new", 0 AS known, 0 AS exempt, 0 AS resolved, 0 AS unreadable
    FROM labels
    GROUP BY report, audited
    UNION ALL
    SELECT report, audited, 0 AS names,
           CASE WHEN severity = 'error' THEN 1 ELSE 0 END AS errors,
           CASE WHEN severity = 'warning' THEN 1 ELSE 0 END AS warnings,
           CASE WHEN state = 'new' THEN 1 ELSE 0 END AS "new",
           CASE WHEN state = 'known' THEN 1 ELSE 0 END AS known,
           CASE WHEN state = 'exempt' THEN 1 ELSE 0 END AS exempt,
           0 AS resolved,
           CASE WHEN code = 'unreadable-record' THEN 1 ELSE 0 END AS unreadable
    FROM findings
    UNION ALL
    SELECT report, audited, 0 AS names, 0 AS errors, 0 AS warnings,
           0 AS "new", 0 AS known, 0 AS exempt, 1 AS resolved, 0 AS unreadable
    FROM resolved
) AS counts
GROUP BY report, audited
ORDER BY audited, report
