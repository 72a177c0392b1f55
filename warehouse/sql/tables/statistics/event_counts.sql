-- builds: table
-- key: subject_id, basis, category
-- One row per subject and kind of event. Assets and their pools have rows for F1 to F3 even with no such event.
with logged as (
    select period_key, asset_key, equipment_key, score, charge, is_failure, count(*) as events
    from scored
    join period_assets as served using (asset_key)
    where score <> 'no_test' and logged_us >= served.start_us and logged_us < served.end_us
    group by all
),

by_unit as (
    select subject_id as unit_id, score, charge, is_failure, events
    from logged
    join subjects using (period_key, asset_key, equipment_key)
    where level = 'equipment'
    union all
    select subject_id, score, charge, is_failure, sum(events)
    from logged
    join subjects using (period_key, asset_key)
    where level = 'asset'
    group by all
),

by_subject as (
    select subject_id, score, charge, is_failure, events from by_unit join subject_members using (unit_id)
),

counted as (
    select subject_id, 'failures' as basis, null as category, failures as events from subjects
    union all
    select subject_id, 'maintenance', null, coalesce(events, 0) from subjects left join by_subject using (subject_id)
    union all
    select subject_id, 'score', score, events from by_subject where score <> 'non_failure'
    union all
    select subject_id, 'score', unnest(['F1', 'F2', 'F3']), 0 from subjects where level <> 'equipment'
    union all
    select subject_id, 'charge', charge, events
    from by_subject
    where is_failure and exists (select 1 from logged where charge is not null and is_failure)
)

select subject_id, basis, category, sum(events)::bigint as events from counted group by all
