-- One row per period, asset and cell (a month, or part of one), with its operating hours.
select
    subject_id as asset_id,
    hours(least(cells.end_us, served.end_us) - served.start_us) as to_hours,
    hours(operating_us) as operating_hours
from asset_cells
join cells using (cell_us)
join period_cells using (cell_us)
join period_assets as served using (period_key, asset_key)
join (select period_key, asset_key, subject_id from subjects where level = 'asset') using (period_key, asset_key)
