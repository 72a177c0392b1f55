-- name: groups
from down_time_groups
where level = $level and period_key = $period_key and asset_key is not distinct from $asset_key and grouped_by = $grouped_by
order by down_hours desc, equipment, function, cause

-- name: activities
select activity, down_hours, down_share, ao_loss
from down_time_activities
where level = $level and period_key = $period_key and asset_key is not distinct from $asset_key
order by down_hours desc, activity

-- name: periods
select period, evaluation_id from stored.main.periods order by evaluation_id nulls first

-- name: asset_spellings
select name, asset from asset_names join assets using (asset_key) union select asset, asset from assets

-- name: rule
select position, rule, predicate, score, reason from rule_use where rule = ?

-- name: findings
select code, message
from findings
where row_id = $row_id or row_id in (select ruling_row_id from ruling_targets where row_id = $row_id)
order by all

-- name: records_with_id
select distinct record_id, asset, source
from stored.main.record_versions
where lower(record_id) = lower($id) and ($asset is null or asset = $asset) and ($source is null or lower(source) =
    lower($source))
order by all

-- name: first_reject
from rejects where record_id = ? order by source_file, source_row limit 1

-- name: tally
select
    period_key, asset_key, ao, ao_lower, required_ao, verdict, margin_hours, down_hours, total_hours, failures,
    is_provisional, has_changed_criteria, frozen_ao, provisional_reason
from measures
where period = $period and level in ('asset', 'fleet') and asset is not distinct from $asset

-- name: capability
select columns('mc_(hours|share)')
from capabilities
where level = $level and period_key = $period_key and asset_key is not distinct from $asset_key

-- name: reversals
select *, count(*) over () as all_reversals
from (
    from score_trials
    where period_key = $period_key and if($level = 'asset', asset_key = $asset_key and is_asset_reversal, is_reversal)
)
join records using (row_id)
order by score = 'non_failure', abs(change_us), asset, record_id, new_score
limit $most
