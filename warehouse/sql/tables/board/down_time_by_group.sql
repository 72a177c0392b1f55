-- One row per period and value of some columns, for the fleet or for the chosen records and their tally.
with by_equipment as (
    select
        period_key, equipment_key, charge as cause, count(*) as records,
        sum(columns('^(down|corrective|preventive|delay)_us$'))
    from internal.record_effects
    where down_us > 0 and {records}
    group by all
),

grouped as (
    select period_key, {columns}, sum(columns('^records$|_us$'))
    from by_equipment
    join internal.equipment using (equipment_key)
    group by all
)

select
    period, {columns}, records, down_us / 3.6e9 as down_hours, corrective_us / 3.6e9 as corrective_hours,
    preventive_us / 3.6e9 as preventive_hours, delay_us / 3.6e9 as delay_hours,
    down_us / all_down_us as down_share, down_us / total_us as ao_loss
from grouped
join (select period_key, total_us, down_us as all_down_us from internal.tallies where {tallies}) using (period_key)
join internal.periods using (period_key)
order by period_key, down_us desc, {columns}
