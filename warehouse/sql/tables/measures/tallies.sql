-- builds: table
-- key: tally_id
-- One row per period and subject: an asset, a type, or the fleet. Pools add hours.
with whole_assets as (
    select asset_tallies.*, type, 1 as assets from asset_tallies join assets using (asset_key) where equipment_key = 0
),

fleet_parts as (
    select * from whole_assets
    union all by name
    select
        period_key, unseen as assets, unseen::hugeint * (end_us - start_us) as total_us,
        total_us * unseen_duty as operating_us
    from periods
    cross join unseen_assets
),

subjects as (
    select 'asset' as level, * from whole_assets
    union all by name
    select
        'type' as level, period_key, type,
        sum(columns('_us$|records|failures|^(outages|instants|assets)$')),
        (
            select coalesce(sum(rejected_rows), 0)
            from period_rejected_rows as rejected
            left join assets using (asset_key)
            where rejected.period_key = whole_assets.period_key
                and (rejected.asset_key is null or assets.type = whole_assets.type)
        ) as rejected_rows
    from whole_assets
    where type is not null
    group by period_key, type
    union all by name
    select
        'fleet' as level, period_key,
        coalesce(sum(columns('_us$|records|failures|^(outages|instants|assets)$')), 0),
        (
            select coalesce(sum(rejected_rows), 0) from period_rejected_rows where period_key = fleet_parts.period_key
        ) as rejected_rows
    from fleet_parts
    group by period_key
)

select row_number() over (order by level, period_key, asset_key, type) - 1 as tally_id, *
from subjects
order by tally_id
