-- Names with a variant that must be activated and is not
SELECT f.profile, f.domain, f.u_label, l.registrar, f.message
FROM findings AS f
JOIN labels AS l ON f.profile = l.profile AND f.domain = l.domain
WHERE f.code = 'missing-activated-variant'
ORDER BY f.profile, f.domain
