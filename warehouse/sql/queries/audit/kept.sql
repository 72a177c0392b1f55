-- name: figures
-- The measures that sum up the fleet's result.
select
    ao, ao_lower, required_ao, verdict, margin_hours, down_hours, total_hours, failures, is_provisional,
    has_changed_criteria, frozen_ao
from measures
where level = 'fleet' and period = ?

-- name: as_kept
select concat_ws(' ', level, coalesce(asset, type)) as subject, * from kept_measures where evaluation_id = ?

-- name: as_recomputed
select concat_ws(' ', level, coalesce(asset, type)) as subject, *
from measures
left join kept_requirements using (tally_id)
where period = ?

-- name: is_present
from stored.main.periods where evaluation_id = ? and as_of = ?
