-- Index labels to write to the registry's database (needs a report of migrate)
SELECT domain, u_label, index_from, index_to
FROM changes
WHERE index_to IS NOT NULL AND (index_from IS NULL OR index_from <> index_to)
ORDER BY domain
