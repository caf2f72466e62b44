-- Names that lack a variant which must be activated, apart from those in a conflict
-- Another holder may have the variants of a name in a conflict, so settle that first.
WITH disputed AS (
    SELECT l.profile, l.domain
    FROM labels AS l
    JOIN clusters AS c ON l.profile = c.profile AND l.cluster_id = c.cluster_id
    WHERE c.verdict = 'conflict'
    UNION
    SELECT profile, domain FROM findings WHERE code = 'variant-conflict'
    UNION
    SELECT profile, related_domain AS domain FROM findings WHERE code = 'variant-conflict'
)
SELECT f.profile, f.domain, f.u_label, l.registrar, f.message
FROM findings AS f
JOIN labels AS l ON f.profile = l.profile AND f.domain = l.domain
LEFT JOIN (SELECT profile, domain, 1 AS is_disputed FROM disputed) AS d
    ON f.profile = d.profile AND f.domain = d.domain
WHERE f.code = 'missing-activated-variant' AND d.is_disputed IS NULL
ORDER BY f.profile, f.domain
