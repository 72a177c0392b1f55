-- builds: table
-- key: row_id
-- since: logged_us
-- One row per record that meets or touches another record or neutral time. Most do not, and need no more sorting.
-- Whatever its score, a record lies between `logged_us` and `reach_us`. Untimed records of one day share a `day_key`.
with lasting as not materialized (
    -- A long record on a spare unit would join its day's others if it were rescored as down.
    select * replace (is_untimed or is_long_on_spare as is_untimed) from scored where end_us > start_us
),

days as (
    select
        asset_key, logged_us, is_untimed, min(row_id) as day_key,
        logged_us + sum(end_us - start_us)::bigint as day_end_us,
        logged_us + sum(if(is_down, end_us - start_us, 0))::bigint as down_end_us
    from lasting
    where is_untimed
    group by asset_key, logged_us, is_untimed
    having count(*) > 1
),

windows as (
    select row_id, asset_key, logged_us, coalesce(day_end_us, end_us) as reach_us, is_untimed
    from lasting
    left join days using (asset_key, logged_us, is_untimed)
    union all
    select null, asset_key, start_us, end_us, false from neutral_times
),

meeting as (
    select *
    from windows
    window in_order as (partition by asset_key order by logged_us)
    qualify lead(logged_us) over in_order <= reach_us
        or max(reach_us) over (in_order rows between unbounded preceding and 1 preceding) >= logged_us
)

select row_id, asset_key, logged_us, reach_us, day_key, down_end_us
from meeting
left join days using (asset_key, logged_us, is_untimed)
where row_id is not null
