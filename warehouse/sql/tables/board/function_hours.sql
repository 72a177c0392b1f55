-- builds: view
-- key: level, period_key, asset_key, function
-- One row per period, fleet or asset, and function. No function is the down time that none accounts for.
with parts as (
    select level, period_key, asset_key, function, function_down_us, function_incapable_us
    from effect_sums
    join equipment using (equipment_key)
    where function_down_us + function_incapable_us > 0
    union all
    select level, period_key, asset_key, function, 0, 0
    from asset_and_fleet_hours
    cross join (select distinct function from equipment where function is not null)
),

sums as (
    select level, period_key, asset_key, function, sum(columns('_us$')) from parts group by all
)

select
    sums.level, sums.period_key, sums.asset_key, period, asset, function, hours(total_us) as total_hours,
    hours(function_down_us) as down_hours, hours(function_incapable_us) as nmc_hours,
    (total_us - function_down_us) / known_us as ao
from sums
join asset_and_fleet_hours as whole
    on whole.level = sums.level and whole.period_key = sums.period_key
    and whole.asset_key is not distinct from sums.asset_key
