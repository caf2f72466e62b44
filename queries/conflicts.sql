-- Every name in a cluster whose members have different holders
SELECT l.profile, l.cluster_id, c.evidence, l.domain, l.u_label, l.disposition, l.registrant, l.registrar
FROM labels AS l
JOIN clusters AS c ON l.profile = c.profile AND l.cluster_id = c.cluster_id
WHERE c.verdict = 'conflict'
ORDER BY l.profile, l.cluster_id, l.domain
