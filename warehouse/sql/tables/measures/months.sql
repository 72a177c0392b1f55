-- builds: table
-- key: period_key, asset, month
-- One row per period, asset and month, and one with no asset for the fleet.
with parts as (
    select period_key, month, asset_cells.* exclude (cell_us), true as is_seen
    from asset_cells
    join period_cells using (cell_us)
    union all by name
    select
        period_key, month, unseen::hugeint * (end_us - cell_us) as total_us, total_us * unseen_duty as operating_us,
        false as is_seen
    from period_cells
    join cells using (cell_us)
    cross join unseen_assets
),

sums as (
    select period_key, month, asset_key, coalesce(sum(columns('_us$|failures|instants')), 0)
    from parts
    where is_seen
    group by all
    union all by name
    select period_key, month, coalesce(sum(columns('_us$|failures|instants')), 0) from parts group by all
)

select
    period_key, period, asset, month,
    hours(total_us) as total_hours,
    hours(neutral_us) as neutral_hours,
    hours(total_us - down_us) as up_hours,
    hours(operating_us) as operating_hours,
    hours(total_us - down_us - operating_us) as standby_hours,
    hours(corrective_us) as corrective_hours,
    hours(preventive_us) as preventive_hours,
    hours(down_us - corrective_us - preventive_us) as delay_hours,
    hours(down_us) as down_hours,
    failures::bigint as failures,
    -- A record of unknown length may reach into any month of its period.
    case when has_durations and sum(instants) over (partition by period_key, asset_key) = 0
        then (total_us - down_us) / nullif(total_us, 0)
    end as ao
from sums
cross join durations
join periods using (period_key)
left join assets using (asset_key)
order by period_key, asset_key, month
