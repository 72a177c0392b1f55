-- builds: view
-- key: row_id, equipment_key, start_us
-- since: logged_us
-- One row per interval in which a record keeps something down: the asset (equipment key 0) or its own
-- equipment. Intervals may overlap.
select row_id, asset_key, 0 as equipment_key, score, logged_us, start_us, work_us, end_us
from scored
where is_down and end_us > start_us
union all
select row_id, asset_key, 0, score, logged_us, start_us, work_us, end_us
from exhaustions
union all
select row_id, asset_key, equipment_key, score, logged_us, start_us, work_us, end_us
from scored
where equipment_key > 0 and score <> 'no_test' and end_us > start_us
