-- Ids that otherwise run on by one, with the dates, skip a block where the dates skip about as many records.
-- Only small programs are searched: in a large one, the gap in the dates shows by itself as a silence.
with small as (
    select load_id from loads where log_table = 'maintenance' and layout in ('records', 'form')
    qualify sum(rows_read) over () <= 20000
),

-- A number that was rejected, or that has left its file, is at stake already.
numbered as (
    select
        regexp_replace(record_id, '\d+$', '') as prefix, try_cast(regexp_extract(record_id, '\d+$') as integer) as number,
        asset_key, min(epoch_us(started_at)) as at_us, min(row_id) as row_id, min(record_id) as record_id
    from (
        select load_id, row_id, record_id, asset, started_at from maintenance_rows
        union all
        select load_id, null, record_id, asset, started_at from read_rejects
        union all
        select load_id, null, record_id, asset, started_at from former_rows
    ) as ids
    semi join small using (load_id)
    left join asset_names on asset_names.name = ids.asset
    where try_cast(regexp_extract(record_id, '\d+$') as integer) is not null
    group by all
),

-- Assets that use the same numbers each have a series of their own.
placed as (
    select
        *,
        if(count(*) over same > 1.1 * count(distinct number) over same, asset_key, -1) as series
    from numbered
    window same as (partition by prefix)
),

steps as (
    select
        *, lag(record_id) over in_order as last_id, lag(at_us) over in_order as last_us,
        number - lag(number) over in_order - 1 as skipped
    from placed
    left join (select row_id, is_down and not is_open as is_timed, end_us - start_us as length_us from scored) using (row_id)
    window in_order as (partition by prefix, series order by number, asset_key)
),

running as (
    select
        prefix, series, count(*) as records, avg(at_us - last_us) filter (skipped = 0) as step_us,
        max(length_us) filter (is_timed) as longest_us,
        if(min(asset_key) = max(asset_key), min(asset_key), null) as only_asset_key
    from steps
    group by prefix, series
    having records >= 10 and count_if(skipped = 0 and at_us >= last_us - 2 * day_us()) >= 0.9 * (records - 1)
)

select
    skipped as count, last_id, record_id as next_id, source_file, only_asset_key as asset_key,
    last_us as from_us, at_us + coalesce(longest_us, 0) as to_us,
    skipped * hours(longest_us) as hours_at_stake, skipped as failures_at_stake, last_id || ' ' || record_id as facts
from steps
join running using (prefix, series)
left join loads on load_id = load_of(row_id)
where skipped between 3 and records and step_us > 0
    and at_us - last_us between (skipped + 1) / 2 * step_us and (skipped + 1) * 4 * step_us
