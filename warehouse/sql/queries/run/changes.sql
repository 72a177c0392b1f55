-- One row per asset for which anything changed since the last accounting, and the earliest time it touches.
with changed_rows as (
    select row_id from ({repeats}) union select row_id from ({pairings}) union select row_id from ({standing_rulings})
),

touched as (
    select asset_key, epoch_us(started_at) as at_us
    from log_rows
    where log_table = 'maintenance' and load_id > {last_load_id}
    union all
    select asset_key, epoch_us(started_at) from log_rows semi join changed_rows using (row_id)
    union all
    select asset_key, logged_us from scored where row_id >> 32 not in (select load_id from loads)
    union all
    select asset_key, start_us from ({neutral_times})
    union all
    select asset_key, moved.end_us from assets cross join (select min(end_us) as end_us from ({periods})) as moved
)

select asset_key, min(at_us) as since_us from touched where asset_key is not null and at_us is not null group by all
