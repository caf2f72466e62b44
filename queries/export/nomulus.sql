-- Exports the domains of Nomulus as CSV for idn-audit. See docs/databases.md.
\set ON_ERROR_STOP on
COPY (
    SELECT
        d.domain_name AS domain,
        d.registrant_contact AS registrant,
        sponsor.id AS registrar,
        r.registrar_name,
        to_char(d.creation_time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS created,
        servers.names AS name_servers,
        array_to_string(d.statuses, ' ') AS status,
        -- A live name's deletion time lies in the future.
        CASE WHEN d.deletion_time <= now()
            THEN to_char(d.deletion_time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"')
        END AS deleted
    FROM "Domain" AS d
    -- A transfer that nobody answers takes effect at its deadline, before the row is written again.
    CROSS JOIN LATERAL (
        SELECT CASE WHEN d.transfer_status = 'PENDING' AND d.transfer_pending_expiration_time <= now()
            THEN d.transfer_gaining_registrar_id
            ELSE d.current_sponsor_registrar_id
        END AS id
    ) AS sponsor
    LEFT JOIN "Registrar" AS r ON r.registrar_id = sponsor.id
    LEFT JOIN (
        SELECT link.domain_repo_id, string_agg(h.host_name, ' ' ORDER BY h.host_name) AS names
        FROM "DomainHost" AS link
        JOIN "Host" AS h ON h.repo_id = link.host_repo_id
        GROUP BY link.domain_repo_id
    ) AS servers ON servers.domain_repo_id = d.repo_id
) TO STDOUT WITH (FORMAT csv, HEADER, ENCODING 'UTF8');
