select asset_key
from assets
semi join period_assets using (asset_key)
anti join (select asset_key from logged_runners where equipment_key = 0) using (asset_key)
where exists (select 1 from logged_runners) or (select reference_key from settings) is not null
