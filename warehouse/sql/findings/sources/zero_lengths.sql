-- An export may write 0, or the start again, for a length that nobody filled in. Too many in a row for chance, in a
-- source or for one of its assets, may each have lasted as long as the source's longest. With no other, there is no price.
with failures as not materialized (
    select row_id, source, source_file, asset_key, logged_us, end_us - start_us as down_us
    from scored
    join (from loads where layout <> 'states') on load_id = load_of(row_id)
    anti join standing_rulings using (row_id)
    where is_failure and is_down and not (is_open or is_instant or has_blank_repair)
),

sources as (
    select source, count(*) as failures, count_if(down_us > 0) as timed, nullif(max(down_us), 0) as longest_us
    from failures
    group by source
    having failures - timed >= 5
),

unlikely as (
    select unnest(list(row_id)) as row_id, longest_us
    from (
        select *, count_if(down_us > 0) over (partition by source, of_asset order by logged_us, row_id) as stretch
        from (select *, unnest([-1, asset_key]) as of_asset from failures join sources using (source))
    )
    where down_us = 0
    group by source, of_asset, stretch, failures, timed, longest_us
    having count(*) >= 5 and (timed = 0 or failures * pow(1 - timed / (failures - count(*) + 1), count(*)) < 1e-4)
)

select
    source_file, asset_key, count(*) as count, min(logged_us) as from_us,
    max(logged_us) + coalesce(longest_us, 1) as to_us, hours(count(*) * longest_us) as hours_at_stake,
    count(*)::varchar as facts
from (select distinct * from unlikely)
join failures using (row_id)
group by source_file, asset_key, longest_us
