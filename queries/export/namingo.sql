-- Exports the domains of Namingo, on PostgreSQL, as CSV for idn-audit. See docs/databases.md.
\set ON_ERROR_STOP on
COPY (
    -- Namingo removes a deleted domain's row, so there is no column `deleted`.
    SELECT
        d.name AS domain,
        c.identifier AS registrant,
        r.clid AS registrar,
        r.name AS registrar_name,
        to_char(d.crdate, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS created,
        servers.names AS name_servers,
        nullif(concat_ws(' ', statuses.names, d.rgpstatus), '') AS status
    FROM domain AS d
    LEFT JOIN contact AS c ON c.id = d.registrant
    LEFT JOIN registrar AS r ON r.id = d.clid
    LEFT JOIN (
        SELECT link.domain_id, string_agg(h.name, ' ' ORDER BY h.name) AS names
        FROM domain_host_map AS link
        JOIN host AS h ON h.id = link.host_id
        GROUP BY link.domain_id
    ) AS servers ON servers.domain_id = d.id
    LEFT JOIN (
        SELECT domain_id, string_agg(status, ' ' ORDER BY status) AS names FROM domain_status GROUP BY domain_id
    ) AS statuses ON statuses.domain_id = d.id
) TO STDOUT WITH (FORMAT csv, HEADER, ENCODING 'UTF8');
