-- builds: view
-- key: row_id, equipment_key, start_us
-- since: logged_us
-- One row per interval in which a record keeps something down: the asset (equipment key 0) or its own
-- equipment. Intervals may overlap. Each is delay and then work, so a record is cut where it waited for parts.
with waits as (
    select row_id, from_us, to_us from state_stretches where state = 'supply'
),

timed as not materialized (
    select row_id, asset_key, equipment_key, score, is_down, logged_us, start_us, work_us, end_us, waits_as_logged
    from scored
    where not waits_as_logged
    union all
    select
        row_id, asset_key, equipment_key, score, is_down, logged_us, from_us, to_us,
        lead(from_us, 1, end_us) over (partition by row_id order by from_us, to_us), true
    from (from waits union all select row_id, start_us, start_us from scored where waits_as_logged)
    join (from scored where waits_as_logged) using (row_id)
)

select row_id, asset_key, 0 as equipment_key, score, logged_us, start_us, work_us, end_us, waits_as_logged
from timed
where is_down and end_us > start_us
union all
select row_id, asset_key, 0, score, logged_us, start_us, work_us, end_us, false
from exhaustions
union all
select row_id, asset_key, equipment_key, score, logged_us, start_us, work_us, end_us, waits_as_logged
from timed
where equipment_key > 0 and score <> 'no_test' and end_us > start_us
