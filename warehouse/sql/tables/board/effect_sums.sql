-- builds: view
-- key: level, period_key, asset_key, equipment_key, cause
-- One row per period, fleet or asset, equipment and cause: the records' shares of the time.
select
    'fleet' as level, period_key, null::integer as asset_key, equipment_key, charge as cause,
    sum((down_us > 0)::integer) as records,
    sum(columns('^(down|corrective|preventive|delay|incapable|impaired|function_down|function_incapable)_us$'))
from record_effects
group by all
union all
select
    'asset', period_key, asset_key, equipment_key, charge, sum((down_us > 0)::integer),
    sum(columns('^(down|corrective|preventive|delay|incapable|impaired|function_down|function_incapable)_us$'))
from record_effects
group by period_key, asset_key, equipment_key, charge
