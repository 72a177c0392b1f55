-- builds: view
-- key: row_id
-- One row per operating row that has left its file, with no row in any file for the same asset and time, or id.
with present as not materialized (
    select asset_key, record_id, started_at from log_rows where log_table = 'operating'
)

select
    row_id, source_file, asset_key, fingerprint, epoch_us(started_at) as start_us,
    greatest(epoch_us(ended_at), start_us) as end_us,
    if(state = 'neutral', 0, coalesce(hours, hours(end_us - start_us))) as run_hours
from former_rows
join (from loads where log_table = 'operating') using (load_id)
left join asset_names on asset_names.name = former_rows.asset
anti join present using (asset_key, started_at)
anti join (from present where record_id is not null) as named
    on named.asset_key = asset_names.asset_key and named.record_id = former_rows.record_id and not is_among_many
