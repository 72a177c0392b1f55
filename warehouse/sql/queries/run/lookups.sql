-- name: frozen_figures
select subject_of(level, period, asset, type, equipment) as frozen_subject, ao as frozen_ao, verdict as frozen_verdict
from all_measures
where period = ?

-- name: record_count
select count(*) from scored

-- name: crowded_count
select count(*) from crowded

-- name: input_hashes
select distinct sha256 from loads where log_table <> 'rulings' order by all

-- name: deciders
select distinct decided_by from rulings_rows

-- name: set_timezone
update store_format set timezone = ?

-- name: last_run
select entry_id, entry ->> 'version' as version from journal where kind = 'run' order by entry_id desc limit 1

-- name: rows_of_source
select coalesce(sum(rows_read), 0)::bigint from loads where source = ?
