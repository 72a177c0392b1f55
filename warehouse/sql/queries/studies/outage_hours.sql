-- One row per separate outage of the selection, with its length within the period.
select hours(down_us) as hours
from outages
join assets using (asset_key)
where period_key = $period_key and equipment_key = $equipment_key
    and ($asset_key is null or asset_key = $asset_key) and ($type is null or assets.type = $type)
order by all
