-- One row: the hours of the selected assets, or of one equipment on them. Equipment key 0 is the whole asset.
with chosen as (
    select asset_key, total_hours, operating_hours, standby_hours, is_provisional, ao
    from all_measures
    left join assets using (asset_key)
    where period_key = $period_key and case
        -- Only the fleet's row has the assets that a stated fleet size adds.
        when $equipment_key = 0 and $asset_key is null and $type is null then level = 'fleet'
        else level in ('asset', 'equipment') and equipment_key = $equipment_key
            and ($asset_key is null or asset_key = $asset_key) and ($type is null or assets.type = $type)
    end
    union all
    select -1, hours(up_us), hours(operating_us), hours(up_us - operating_us), false, 1
    from silent_equipment
    where period_key = $period_key and equipment_key = $equipment_key and $asset_key is null
        and ($type is null or type = $type)
)

select
    coalesce(fsum(columns('^(total|operating|standby)_hours$') order by asset_key, total_hours, operating_hours), 0),
    coalesce(bool_or(is_provisional), false) as is_provisional,
    coalesce(bool_and(ao is not null or total_hours = 0), true) as has_durations
from chosen
