-- One row per period and asset whose hours do not reconcile. There must be none.
-- Outages and cells are added up by separate routes, and both must fit the asset's time in service.
with by_cells as (
    select period_key, asset_key, sum(down_us) as down_us from asset_cells join period_cells using (cell_us) group by all
)

select period_key, asset_key
from period_assets
left join (select * from asset_tallies where equipment_key = 0) as tally using (period_key, asset_key)
left join by_cells using (period_key, asset_key)
where (
    total_us + neutral_us = end_us - start_us
    and tally.down_us = by_cells.down_us
    and corrective_us + preventive_us <= tally.down_us
    and operating_us + tally.down_us <= total_us
) is not true
