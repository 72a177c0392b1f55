-- An asset is expected to log a unit that a requirement asks of it, or that others of its type log.
with expected as (
    select asset_key, unit as life_unit
    from scopes
    join assets on stated_type is null or type = only_type
    where unit <> 'hours'
    union
    select assets.asset_key, life_unit
    from (select distinct type, life_unit from counted_usage join assets using (asset_key)) as logging
    join assets on assets.type is not distinct from logging.type
)

select life_unit as unit, period_key, asset_key, life_unit, '' as facts
from expected
join period_assets using (asset_key)
anti join (from asset_usage where equipment_key = 0) using (period_key, asset_key, life_unit)
