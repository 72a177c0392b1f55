-- builds: table
-- key: asset_key, equipment_key
-- One row per asset (equipment key 0) or equipment that has an operating log. A log with no hours in it
-- speaks for every asset, so that none is taken to run day and night. A log of neutral time does not.
select distinct asset_key, equipment_key from running_spans where not is_neutral
union all
select asset_key, 0
from assets, settings
where corrected('unlogged_operation')
    and not exists (from running_spans where not is_neutral)
    and operating_sources > (
        select count(distinct source) from loads where load_id in (select load_of(row_id) from operating_spans where is_neutral)
    )
