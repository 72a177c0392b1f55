-- builds: table
-- key: stake_id
-- One row per period and stake that could hide something in it. NULL is no price; no asset is any asset.
with of_rows as (
    select
        row_id, log_rows.asset_key, log_rows.fingerprint, record_id, source_file, source_sheet, source_row,
        epoch_us(started_at) as start_us, greatest(epoch_us(started_at), epoch_us(ended_at), timed.end_us) as end_us
    from log_rows
    semi join stakes using (row_id)
    left join (select row_id, end_us from scored semi join stakes using (row_id)) as timed using (row_id)
),

priced as (
    select
        stakes.code, parameters, period_key, row_id, record_id, doubt_key, facts, fingerprint, source_sheet,
        life_unit, only_requirement, if(life_unit is null, 0, amount_at_stake) as amount,
        coalesce(stakes.source_file, of_rows.source_file) as source_file,
        coalesce(stakes.source_row, of_rows.source_row) as source_row,
        -- A stake with a span of its own is about more than the row that stands for it.
        coalesce(stakes.asset_key, asset_names.asset_key, if(from_us is null, of_rows.asset_key, null)) as asset_key,
        coalesce(from_us, of_rows.start_us, -forever()) as first_us,
        coalesce(to_us, least(of_rows.end_us + coalesce(hours_at_stake * hour_us(), 0), forever())::bigint) as last_us,
        coalesce(failures_at_stake, usage_at_stake) is not null or life_unit is not null as has_rate_price,
        if('ao' in flatters, hours_at_stake, 0) as down,
        if('mtbf' in flatters, if(has_rate_price, coalesce(failures_at_stake, 0), null), 0) as failed,
        if('mtbf' in flatters, if(has_rate_price, coalesce(usage_at_stake, 0), null), 0) as used,
        if('mttr' in flatters, coalesce(repair_hours_at_stake, hours_at_stake), 0) as repaired
    from stakes
    join doubt_kinds using (code)
    left join of_rows using (row_id)
    left join asset_names on asset_names.name = stakes.asset
    where corrected('doubts_hold') and (down + failed + used + repaired + amount = 0) is not true
),

placed as (
    select
        priced.* replace (periods.period_key as period_key), period, asset,
        -- An asset cannot be down for longer than the span lasts.
        case when asset_key is not null and last_us > first_us
            then hours(greatest(least(last_us, end_us) - greatest(first_us, start_us), 0))
        end as room
    from priced
    join periods on end_us > start_us and coalesce(
        priced.period_key = periods.period_key, first_us < end_us and (last_us > start_us or first_us >= start_us)
    )
    left join (select asset_key, asset from assets) using (asset_key)
)

select
    row_number() over (order by period_key, code, asset, source_file, source_sheet, source_row, parameters) as stake_id,
    'D-' || upper(left(md5(concat_ws(chr(31), code, period, coalesce(doubt_key, source_file, asset), life_unit, only_requirement)), 10))
        as doubt_id,
    code, parameters, period_key, asset_key, row_id, record_id, source_file, source_sheet, source_row,
    if(down > room, room, down) as hours_at_stake, failed as failures_at_stake, used as usage_at_stake,
    repaired as repair_hours_at_stake, amount as amount_at_stake, life_unit, only_requirement,
    md5_number_lower(concat_ws(chr(31), asset, coalesce(
        facts, fingerprint::varchar,
        concat_ws(' ', parameters, round(down, 3), round(failed, 3), round(used, 3), round(repaired, 3))
    ))) as fact
from placed
