-- How many names each table of a policy judged, by status
SELECT profile, "table", COUNT(*) AS names,
       SUM(CASE WHEN status = 'valid' THEN 1 ELSE 0 END) AS valid,
       SUM(CASE WHEN status = 'variant_only' THEN 1 ELSE 0 END) AS variant_only,
       SUM(CASE WHEN status = 'invalid' THEN 1 ELSE 0 END) AS invalid
FROM labels
GROUP BY profile, "table"
ORDER BY profile, names DESC, "table" NULLS LAST
