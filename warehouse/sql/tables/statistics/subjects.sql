-- builds: table
-- key: subject_id
-- One row per period and subject of statistics: the rows of `all_measures`, each equipment pooled over the fleet,
-- and, not shown, the assets and equipment that no log names. A fleet's or type's assets have consecutive ids.
with measured as (
    select
        tally_id, level, period_key, asset_key, equipment_key, coalesce(assets.type, tallies.type) as type,
        tallies.assets::bigint as assets,
        (total_us - down_us)::hugeint as up_us, down_us::hugeint as down_us, operating_us::hugeint as operating_us,
        failures::bigint as failures, outages::bigint as outages, instants::bigint as instants
    from (
        from tallies
        union all by name
        select 'equipment' as level, 1 as assets, * from asset_tallies where equipment_key > 0
    ) as tallies
    left join assets using (asset_key)
),

unseen as (
    select period_key, end_us - start_us as up_us, up_us * unseen_duty as operating_us
    from periods, (select unnest(range(unseen)), unseen_duty from unseen_assets)
    where end_us > start_us
),

hosts as (
    select period_key, asset_key, type, up_us + down_us as up_us, operating_us from measured where level = 'asset'
    union all by name
    from unseen
),

-- Trends, fits and peer tests need these one by one. Free-text names can make too many; the pools' hours stay whole.
silent_units as (
    select hosts.* replace (round(hosts.operating_us * duty_cycle)::hugeint as operating_us), equipment_key
    from (from silent_equipment qualify sum(assets) over () <= 100000) as silent
    join hosts on hosts.period_key = silent.period_key and hosts.type is not distinct from silent.type
    join equipment using (equipment_key)
),

gathered as (
    select *, true as is_shown from measured
    union all by name
    select
        'fleet_equipment' as level, period_key, equipment_key, true as is_shown,
        coalesce(sum(columns('_us$|assets|failures|outages|instants')), 0)
    from (from measured where level = 'equipment' union all by name from silent_equipment)
    group by all
    union all by name
    select *, false as is_shown, 0 as down_us, 0 as failures, 0 as outages, 0 as instants
    from (
        select 'asset' as level, * from unseen
        union all by name
        select 'equipment' as level, * from silent_units anti join measured using (period_key, asset_key, equipment_key)
    )
)

select
    (row_number() over (order by level, period_key, gathered.type, asset_key, equipment_key) - 1)::integer as subject_id,
    tally_id, level, period_key, asset_key, equipment_key, period, gathered.type, asset, equipment, is_shown,
    coalesce(gathered.assets, 1)::bigint as assets,
    hours(up_us) as up_hours,
    hours(down_us) as down_hours,
    hours(operating_us) as operating_hours,
    failures::bigint as failures,
    outages::bigint as outages,
    up_us + down_us > 0 and instants = 0 and has_durations as is_measurable,
    case when is_measurable then up_us / (up_us + down_us) end as ao
from gathered
cross join durations
join periods using (period_key)
left join assets using (asset_key)
left join equipment using (equipment_key)
order by subject_id
