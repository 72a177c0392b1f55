select
    asset_key, '' as facts,
    (select hours(max(operating_us)) from asset_tallies as own where own.asset_key = assets.asset_key) as usage_at_stake
from assets
semi join period_assets using (asset_key)
anti join (select asset_key from logged_runners where equipment_key = 0) using (asset_key)
where exists (select 1 from logged_runners) or (select reference_key from settings) is not null
