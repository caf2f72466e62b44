-- Exports the domains of FRED as CSV for idn-audit. See docs/databases.md.
\set ON_ERROR_STOP on
COPY (
    SELECT
        entry.name AS domain,
        holder.name AS registrant,
        r.handle AS registrar,
        r.name AS registrar_name,
        to_char(entry.crdate, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS created,
        servers.names AS name_servers,
        states.names AS status,
        to_char(entry.erdate, 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS deleted
    -- A deleted domain keeps its row in object_registry, and loses those in object and domain.
    FROM object_registry AS entry
    LEFT JOIN object AS o ON o.id = entry.id
    LEFT JOIN domain AS d ON d.id = entry.id
    LEFT JOIN object_registry AS holder ON holder.id = d.registrant
    LEFT JOIN registrar AS r ON r.id = o.clid
    LEFT JOIN (
        SELECT nssetid, string_agg(fqdn, ' ' ORDER BY fqdn) AS names FROM host GROUP BY nssetid
    ) AS servers ON servers.nssetid = d.nsset
    -- FRED has its own words for a name that is kept out of the zone, and for one that is about to go.
    LEFT JOIN (
        SELECT s.object_id, string_agg(epp.status, ' ' ORDER BY epp.status) AS names
        FROM object_state AS s
        JOIN enum_object_states AS e ON e.id = s.state_id
        JOIN (
            VALUES ('outzone', 'serverHold'), ('nssetMissing', 'inactive'), ('deleteCandidate', 'pendingDelete')
        ) AS epp (state, status) ON epp.state = e.name
        WHERE s.valid_to IS NULL
        GROUP BY s.object_id
    ) AS states ON states.object_id = entry.id
    -- The type 3 is a domain.
    WHERE entry.type = 3
) TO STDOUT WITH (FORMAT csv, HEADER, ENCODING 'UTF8');
