-- builds: public view
-- key: period, asset, started_at
with stretches as (
    select
        asset_key, cell_us, outage_us,
        unnest(['delay', 'corrective', 'preventive']) as state,
        unnest([start_us, work_us, preventive_us]) as from_us,
        unnest([work_us, preventive_us, end_us]) as to_us
    from spell_pieces
    where equipment_key = 0
    union all
    select asset_key, cell_us, null, 'neutral', start_us, end_us from service_times where is_neutral
),

marked as (
    select *, lag(to_us) over in_order is distinct from from_us as is_new
    from stretches
    join period_cells using (cell_us)
    where to_us > from_us
    window in_order as (partition by period_key, asset_key, month, state order by from_us)
),

joined_up as (
    select
        *,
        max(case when is_new then from_us end) over (partition by period_key, asset_key, month, state order by from_us)
            as first_us
    from marked
)

select
    period, asset, state,
    make_timestamptz(first_us) as started_at,
    make_timestamptz(max(to_us)) as ended_at,
    hours(max(to_us) - first_us) as hours
from joined_up
join periods using (period_key)
join assets using (asset_key)
group by period, asset, state, first_us
