-- At most one row: the verdict's bound for the selected assets, as its limit on their down time over that seen.
select outages, (total_hours - down_hours) * (1 / ao_lower - 1) / down_hours as limit_ratio
from measures
where period_key = $period_key and outages > 0 and down_hours > 0 and ao_lower > 0 and case
    when $asset_key is not null then level = 'asset' and asset_key = $asset_key
    when $type is not null then level = 'type' and type = $type
    else level = 'fleet'
end
