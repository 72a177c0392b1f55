-- One row per period, asset and moment at which its operating hours change pace. Each cell's operating hours are
-- spread evenly over its up time. With very many spells, only those of a week or more stop the clock.
with tested as (
    select * from service_times semi join period_cells using (cell_us) where not is_neutral
),

pauses as (
    select
        asset_key, start_us, end_us,
        unnest(range(greatest(start_us >> 41, first_bucket), least((end_us - 1) >> 41, last_bucket) + 1)) as bucket
    from spells
    cross join horizon
    where equipment_key = 0
        and end_us - start_us >= (select if(sum(outages) > 100000, 7 * 86400000000, 0) from subjects where level = 'fleet')
),

stretches as (
    select asset_key, cell_us, start_us, end_us, 1 as pace from tested
    union all
    select asset_key, cell_us, greatest(pauses.start_us, tested.start_us), least(pauses.end_us, tested.end_us), -1
    from pauses
    join tested using (asset_key, bucket)
    where pauses.start_us < tested.end_us and pauses.end_us > tested.start_us
),

changes as (
    select asset_key, cell_us, at_us, sum(change)::integer as change
    from (select *, unnest([start_us, end_us]) as at_us, unnest([pace, -pace]) as change from stretches)
    group by all
    having sum(change) <> 0
),

steps as (
    select
        asset_key, cell_us, at_us,
        -- The pace before a change is the sum of all earlier ones.
        coalesce((at_us - lag(at_us) over in_cell) * (sum(change) over in_cell - change)::integer, 0) as running_us
    from changes
    window in_cell as (partition by asset_key, cell_us order by at_us)
),

weighted as (
    select
        asset_key, cell_us, at_us,
        coalesce(running_us / nullif(sum(running_us) over (partition by asset_key, cell_us), 0), 0) * operating_us
            as step_us
    from steps
    join asset_cells using (asset_key, cell_us)
)

select
    subject_id as asset_id,
    (at_us - period_assets.start_us) / 3.6e9 as elapsed_hours,
    sum(step_us::bigint) over (partition by subject_id order by at_us) / 3.6e9 as age_hours
from weighted
join period_cells using (cell_us)
join period_assets using (period_key, asset_key)
join subjects using (period_key, asset_key)
where level = 'asset'
order by asset_id, at_us
