-- Redundancy runs out only for records that name their units.
with on_spared as (
    select row_id, asset_key, equipment_key, unit, start_us, end_us
    from scored
    semi join (select equipment_key from equipment where spare_units > 0 and function is not null) using (equipment_key)
    where score <> 'no_test' and not is_down and end_us > start_us
)

select row_id
from on_spared
window in_order as (partition by asset_key, equipment_key order by start_us, row_id)
qualify unit is null and (
    start_us < max(end_us) over (in_order rows between unbounded preceding and 1 preceding)
    or end_us > lead(start_us) over in_order
)
