-- name: evaluations
select evaluation_id, period, is_current, is_final, is_provisional, assets, ao, ao_lower, required_ao, verdict
from stored.main.evaluations
order by evaluation_id

-- name: latest
select coalesce(max(evaluation_id), 0) from kept_evaluations

-- name: changed_assets
select asset, new.ao, new.verdict, old.verdict as previous_verdict
from (from stored.main.availability_history where evaluation_id = ?) as old
full join (from stored.main.availability_history where evaluation_id = ?) as new using (asset)
where old.verdict is distinct from new.verdict
order by asset

-- name: requirements
-- That on the program's own Ao is the evaluation's verdict.
select period, measure, required, estimate, verdict, requirement, unit
from stored.main.requirements
where level = 'fleet' and (measure <> 'ao' or narrowed_to is not null)
order by all

-- name: doubts
select
    doubt_id, code, period, asset, source_file, message, hours_at_stake, failures_at_stake, usage_at_stake, holds_fleet
from stored.main.doubts
where is_holding

-- name: rejected
select source_file, source, sha256, rows_read, rows_rejected from stored.main.files where rows_rejected > 0 order by all
