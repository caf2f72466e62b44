-- Names to which two profiles give different statuses (needs a report with several)
SELECT domain, u_label, profile_a, status_a, profile_b, status_b
FROM (
    SELECT a.domain, a.u_label, a.profile AS profile_a, a.status AS status_a,
           b.profile AS profile_b, b.status AS status_b
    FROM labels AS a
    JOIN labels AS b ON a.domain = b.domain
) AS pairs
WHERE profile_a < profile_b AND status_a <> status_b
ORDER BY domain, profile_a, profile_b
