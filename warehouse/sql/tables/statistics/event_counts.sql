-- builds: view
-- key: subject_id, basis, category
-- One row per subject and kind of event.
select subjects.*, basis, category, events from pooled_events join subjects using (subject_id)
union all by name
select subjects.* replace ('equipment' as level), basis, category, events
from event_sums
join subjects using (subject_id)
where is_one_equipment
