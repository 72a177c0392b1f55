-- builds: table
-- key: asset_key, equipment_key
-- One row per asset (equipment key 0) or equipment that has an operating log.
select distinct asset_key, equipment_key from running_spans where not is_neutral
