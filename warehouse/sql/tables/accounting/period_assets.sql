-- builds: table
-- key: period_key, asset_key
-- One row per period and asset that was in service in it.
select
    period_key, asset_key,
    greatest(periods.start_us, assets.start_us) as start_us,
    least(periods.end_us, assets.end_us) as end_us
from periods
cross join assets
where least(periods.end_us, assets.end_us) > greatest(periods.start_us, assets.start_us)
