-- builds: view
-- key: subject_id, basis, category
-- One row per subject and kind of event. Assets and their pools have rows for F1 to F3 even with no such event.
with logged as not materialized (
    select period_key, asset_key, equipment_key, score, charge, is_failure
    from scored
    join period_assets as served using (asset_key)
    where score <> 'no_test' and logged_us >= served.start_us and logged_us < served.end_us
),

by_subject as (
    select members.subject_id, false as is_one_equipment, score, charge, is_failure, events
    from (select * exclude (equipment_key), count(*) as events from logged group by all)
    join (from subjects where level = 'asset') as units using (period_key, asset_key)
    join subject_members as members on unit_id = units.subject_id
    union all
    select subject_id, false, score, charge, is_failure, events
    from (select * exclude (asset_key), count(*) as events from logged group by all)
    join (from subjects where level = 'fleet_equipment') using (period_key, equipment_key)
    union all
    select subject_id, true, score, charge, is_failure, 1
    from logged
    join (from subjects where level = 'equipment') using (period_key, asset_key, equipment_key)
),

counted as (
    select
        subject_id, is_one_equipment, events, unnest(['maintenance', 'score', 'charge']) as basis,
        unnest([null, score, charge]) as category,
        unnest([true, score <> 'non_failure', is_failure and has_charges]) as is_counted
    from by_subject
    cross join (select exists (from logged where charge is not null and is_failure) as has_charges)
    union all
    select
        subject_id, level = 'equipment', unnest([failures, 0, 0, 0, 0]),
        unnest(['failures', 'maintenance', 'score', 'score', 'score']) as basis, unnest([null, null, 'F1', 'F2', 'F3']),
        level <> 'equipment' or basis <> 'score'
    from subjects
)

select subject_id, is_one_equipment, basis, category, sum(events)::bigint as events
from counted
where is_counted
group by all
