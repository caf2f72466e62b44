-- The twenty clusters with most members
SELECT profile, cluster_id, index_label, size, verdict, evidence, primary_domain
FROM clusters
ORDER BY size DESC, profile, cluster_id
LIMIT 20
