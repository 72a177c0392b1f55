-- A blank delay counts as none. Too many in a row for chance, in a source or for one of its assets, are rather
-- delays that nobody wrote down. Each such failure may have lasted as long as its source's longest.
with partly_filled as (
    select unnest(list(load_id)) as load_id, source
    from column_fills
    join loads using (load_id)
    anti join (from blank_columns where not is_scoring) using (load_id)
    where name = 'delay_hours'
    group by source
    having sum(filled) < sum(records)
),

failures as (
    select
        row_id, source, asset_key, logged_us, end_us, end_us - start_us as down_us,
        coalesce(delay_hours, supply_delay_hours) is not null or ended_at is not null as has_wait
    from (select row_id, load_id, delay_hours, supply_delay_hours, ended_at from maintenance_rows)
    join partly_filled using (load_id)
    join scored using (row_id)
    where is_failure and is_down and not is_open and not is_instant
),

stretches as (
    select
        *, sum(has_wait::int) over (partition by source, of_asset order by logged_us, row_id) as stretch
    from (select *, unnest([-1, asset_key]) as of_asset from failures)
),

unlikely as (
    select source, unnest(list(row_id)) as row_id, longest_us
    from stretches
    join (
        select source, count(*) as failures, count_if(has_wait) as filled, max(down_us) as longest_us from failures group by source
    ) using (source)
    where not has_wait
    group by source, of_asset, stretch, failures, filled, longest_us
    having count(*) >= 5 and failures * pow(1 - filled / (failures - count(*) + 1), count(*)) < 1e-4
)

select
    source_file, asset_key, concat(source_file, ' ', asset) as doubt_key, count(*) as count, min(logged_us) as from_us,
    least(max(end_us) + longest_us, forever()) as to_us, hours(sum(longest_us - down_us)) as hours_at_stake,
    0 as failures_at_stake, 0 as repair_hours_at_stake, count(*)::varchar as facts
from (select distinct row_id, longest_us from unlikely)
join failures using (row_id)
join (select asset_key, asset from assets) using (asset_key)
join loads on load_id = load_of(row_id)
anti join (from standing_rulings where delay_hours is not null) using (row_id)
group by source_file, asset_key, asset, longest_us
