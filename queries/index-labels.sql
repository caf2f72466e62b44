-- Every name's index label, to fill a new column in the registry's database
SELECT profile, domain, u_label, index_label
FROM labels
WHERE index_label IS NOT NULL
ORDER BY profile, domain
