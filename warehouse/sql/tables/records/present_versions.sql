-- builds: view
-- key: row_id
-- One row per maintenance row: the version that a ruling names. Users store these, so their form must not change.
-- An end that is logged on a row of its own is no part of the fingerprint.
select
    row_id,
    version_of(fingerprint) || coalesce('-' || lower(hex(epoch(pairings.ended_at)::bigint)), '') as version
from maintenance_rows
left join pairings using (row_id)
