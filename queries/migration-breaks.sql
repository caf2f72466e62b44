-- Names that pass today and fail under the new profile (needs a report of migrate)
SELECT domain, u_label, reason, status_to, registrar, registrant
FROM changes
WHERE change = 'breaks'
ORDER BY reason, domain
