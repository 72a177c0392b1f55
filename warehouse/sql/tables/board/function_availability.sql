-- One row per period, subject of a level, and function. No function is the down time that none accounts for.
with by_equipment as (
    select {keys}, equipment_key, sum(columns('^function_.*_us$')) from internal.record_effects group by all
),

parts as (
    select {keys}, function, function_down_us, function_incapable_us
    from by_equipment
    join internal.equipment using (equipment_key)
    where function_down_us + function_incapable_us > 0
    union all
    select {keys}, function, 0, 0
    from internal.tallies
    cross join (select distinct function from internal.equipment where function is not null)
    where level = '{level}'
)

select
    period, asset, function, total_us / 3.6e9 as total_hours, function_down_us / 3.6e9 as down_hours,
    function_incapable_us / 3.6e9 as nmc_hours,
    case when instants = 0 then (total_us - function_down_us) / nullif(total_us, 0) end as ao
from (select {keys}, function, sum(columns('_us$')) from parts group by all)
join (select * from internal.tallies where level = '{level}') using ({keys})
join internal.periods using (period_key)
left join internal.assets using (asset_key)
order by period_key, asset_key, function
