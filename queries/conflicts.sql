-- Every name in a cluster whose members have different holders, or in a conflict across variant zones
-- The names of a conflict across zones share a `zone_reference`, which is one of them.
WITH across AS (
    SELECT profile, domain, related_domain AS zone_reference
    FROM findings
    WHERE code = 'variant-conflict' AND rule = 'variant-zones'
    UNION
    SELECT profile, related_domain AS domain, related_domain AS zone_reference
    FROM findings
    WHERE code = 'variant-conflict' AND rule = 'variant-zones'
),
disputed AS (
    SELECT profile, cluster_id, evidence FROM clusters WHERE verdict = 'conflict'
)
SELECT l.profile, l.cluster_id, c.evidence, l.domain, l.u_label, l.disposition, l.registrant, l.registrar,
       a.zone_reference
FROM labels AS l
LEFT JOIN disputed AS c ON l.profile = c.profile AND l.cluster_id = c.cluster_id
LEFT JOIN across AS a ON l.profile = a.profile AND l.domain = a.domain
WHERE c.evidence IS NOT NULL OR a.zone_reference IS NOT NULL
ORDER BY l.profile, l.cluster_id NULLS LAST, a.zone_reference NULLS LAST, l.domain
