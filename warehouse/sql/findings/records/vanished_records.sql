with gone as (
    select
        source_file, period_key, asset_key, record_key, fingerprint, hours_at_stake, failures_at_stake,
        repair_hours_at_stake
    from former_stakes
    where kept_row_id is null and current_row_id is null
    union all
    select source_file, null, asset_key, row_id::varchar, fingerprint, 0, 0, 0 from vanished_operating_rows
)

select
    count, source_file, period_key, asset_key, sum(fingerprint)::varchar as facts,
    fsum(hours_at_stake) as hours_at_stake, sum(failures_at_stake) as failures_at_stake,
    fsum(repair_hours_at_stake) as repair_hours_at_stake
from gone
join (select source_file, count(distinct record_key) as count from gone group by source_file) using (source_file)
group by count, source_file, period_key, asset_key
