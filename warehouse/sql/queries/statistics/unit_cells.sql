-- One row per period, asset and cell (a month, or part of one), with its operating hours, or its amount of a life unit.
select
    subject_id as asset_id,
    hours(least(cells.end_us, served.end_us) - served.start_us) as to_hours,
    if($life_unit is null, hours(operating_us), coalesce(amount, 0)) as operating_hours
from asset_cells
join cells using (cell_us)
join period_cells using (cell_us)
join period_assets as served using (period_key, asset_key)
join (select period_key, asset_key, subject_id from subjects where level = 'asset') using (period_key, asset_key)
left join (from usage_cells where equipment_key = 0 and life_unit = $life_unit) using (asset_key, cell_us)
