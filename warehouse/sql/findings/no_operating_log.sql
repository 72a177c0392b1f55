select
    'No operating row speaks for this asset, so it is taken to operate whenever it is up, which raises its MTBF. '
    || 'Log its hours with no equipment, or under `reference_equipment`.' as message,
    asset_key
from assets
semi join period_assets using (asset_key)
anti join (select asset_key from logged_runners where equipment_key = 0) using (asset_key)
where exists (select 1 from logged_runners) or (select reference_key from settings) is not null
