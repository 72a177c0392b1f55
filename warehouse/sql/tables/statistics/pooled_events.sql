-- builds: table
-- key: subject_id, basis, category
-- One row per subject and kind of event. Those of one equipment on one asset can be very many, and are not stored.
select * exclude (is_one_equipment) from event_sums where not is_one_equipment
