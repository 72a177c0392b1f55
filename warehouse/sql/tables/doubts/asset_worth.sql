-- builds: view
-- key: period_key
-- One row per period: what each asset that does not exist would add to the fleet's results.
-- With x of n assets not there, Ao is as if the down time were x / (n - x) longer.
select
    period_key, assets, hours(down_us) as down_hours,
    if(exists (from logged_runners), 0, hours(total_us) / assets) as usage_each
from tallies
where level = 'fleet' and assets > 0
