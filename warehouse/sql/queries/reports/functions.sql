-- One row per mission function: its availability in the period, the lowest first.
select
    function,
    hours(coalesce(sum(function_down_us), 0)) as down_hours,
    hours(coalesce(sum(function_incapable_us), 0)) as nmc_hours,
    1 - down_hours / $total_hours as ao
from equipment
left join (from effect_sums where period_key = $period_key) using (equipment_key)
where function is not null
group by function
order by ao, function
