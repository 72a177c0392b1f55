-- builds: table
-- key: row_id, life_unit
-- One row per current operating row and life unit: what was used over its span. Where a meter went back, the
-- amount is negative. An amount that the row states stands before its meter's, as hours do.
with stated as (
    select
        row_id, life_unit, asset_key, equipment_key, is_neutral, from_us as start_us,
        greatest(to_us, from_us + 1) as end_us, amount
    from logged_amounts
    where not is_reading
),

metered as (
    select
        row_id, life_unit, asset_key, equipment_key, is_neutral,
        least(lag(to_us) over in_order, to_us - 1) as start_us, to_us as end_us,
        logged.amount - lag(logged.amount) over in_order as amount
    from logged_amounts as logged
    where is_reading and not is_misread
    window in_order as (partition by source, asset_key, equipment_key, installed_unit, life_unit order by to_us, logged.amount)
    qualify lag(to_us) over in_order is not null
)

from stated
union all
from metered anti join stated using (row_id, life_unit)
