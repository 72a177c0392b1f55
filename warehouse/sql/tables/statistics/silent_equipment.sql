-- builds: table
-- key: period_key, type, equipment_key
-- One row per period, type of asset and equipment: the hours of that type's assets whose logs never name it.
-- Equipment named on one asset is taken to be on all of its type, since a log only names what needed work.
with hosts as (
    select period_key, asset_key, assets.type, 1 as assets, total_us, operating_us
    from tallies
    join assets using (asset_key)
    where level = 'asset'
    union all
    select period_key, null, null, unseen, unseen::hugeint * (end_us - start_us) as total_us, total_us * unseen_duty
    from periods, unseen_assets
    where end_us > start_us
),

named as (
    select period_key, hosts.type, equipment_key, sum(hosts.assets) as assets, sum(hosts.total_us) as total_us,
        sum(hosts.operating_us) as operating_us
    from asset_tallies
    join hosts using (period_key, asset_key)
    where equipment_key > 0
    group by all
),

carried as (
    select period_key, hosts.type, equipment_key, assets, total_us, operating_us
    from (select period_key, type, sum(columns('^assets$|_us$')) from hosts group by all) as hosts
    join (select distinct type, equipment_key from named) as fitted on fitted.type is not distinct from hosts.type
    union all
    select period_key, type, equipment_key, -assets, -total_us, -operating_us from named
)

select
    period_key, type, equipment_key, sum(assets)::bigint as assets, sum(total_us)::hugeint as up_us,
    round(sum(operating_us) * duty_cycle)::hugeint as operating_us
from carried
join equipment using (equipment_key)
group by period_key, type, equipment_key, duty_cycle
having sum(assets) > 0
