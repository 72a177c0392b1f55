-- builds: table
-- key: period_key, asset_key, equipment_key, life_unit
-- One row per period, asset or equipment, and life unit that it logged in the period.
select period_key, asset_key, equipment_key, life_unit, fsum(amount) as amount
from usage_cells
join period_cells using (cell_us)
group by all
