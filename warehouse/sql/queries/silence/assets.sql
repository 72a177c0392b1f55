-- One row per asset, in the order of the keys. Those that only `fleet_size` adds share key 0.
select
    asset_key::bigint as asset_key, asset, coalesce(type, '') as type, 1.0::double as copies
from assets
union all
select 0, '', '', unseen from unseen_assets
order by asset_key
