-- One row per period and subject of statistics: the rows of `measures`, each equipment pooled over the fleet,
-- and the assets that only the fleet size vouches for. A fleet's or type's assets have consecutive ids.
with measured as (
    select
        tally_id, level, period_key, asset_key, equipment_key, coalesce(assets.type, tallies.type) as type,
        tallies.assets::bigint as assets,
        (total_us - down_us)::hugeint as up_us, down_us::hugeint as down_us, operating_us::hugeint as operating_us,
        failures::bigint as failures, outages::bigint as outages, instants::bigint as instants
    from tallies
    left join assets using (asset_key)
),

gathered as (
    select *, true as is_shown from measured
    union all by name
    select
        'fleet_equipment' as level, period_key, equipment_key, count(*) as assets, true as is_shown,
        sum(columns('_us$|failures|outages|instants'))
    from measured
    where level = 'equipment'
    group by all
    union all by name
    select
        'asset' as level, period_key, false as is_shown, end_us - start_us as up_us, up_us as operating_us,
        0 as down_us, 0 as failures, 0 as outages, 0 as instants
    from periods, (select unnest(range(unseen)) from unseen_assets)
    where end_us > start_us
)

select
    (row_number() over (order by level, period_key, gathered.type, asset_key, equipment_key) - 1)::integer as subject_id,
    tally_id, level, period_key, asset_key, equipment_key, period, gathered.type, asset, equipment, is_shown,
    coalesce(gathered.assets, 1) as assets,
    up_us / 3.6e9 as up_hours,
    down_us / 3.6e9 as down_hours,
    operating_us / 3.6e9 as operating_hours,
    failures::bigint as failures,
    outages::bigint as outages,
    up_us + down_us > 0 and instants = 0 as is_measurable,
    case when is_measurable then up_us / (up_us + down_us) end as ao
from gathered
join periods using (period_key)
left join assets using (asset_key)
left join equipment using (equipment_key)
order by subject_id
