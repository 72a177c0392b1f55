-- builds: table
-- key: subject_id, life_unit
-- One row per subject of statistics and life unit that is logged for it. Equipment that logs none has its asset's.
with of_units as (
    select subject_id as unit_id, life_unit, arg_max(amount, asset_usage.equipment_key) as amount
    from subjects
    join asset_usage using (period_key, asset_key)
    where level in ('asset', 'equipment') and asset_usage.equipment_key in (0, subjects.equipment_key)
    group by all
)

select subject_id, life_unit, round(fsum(amount), 6) as amount, count(*) as logging_assets
from of_units
join subject_members using (unit_id)
group by all
