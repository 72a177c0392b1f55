-- builds: public view
-- key: period, asset, month, unit
select period, asset, month, life_unit as unit, round(sum(amount), 6) as amount
from usage_cells
join period_cells using (cell_us)
join periods using (period_key)
join assets using (asset_key)
where equipment_key = 0
group by period_key, period, asset, month, life_unit
order by period_key, asset, month, unit
