-- name: periods
select
    period, evaluation_id, as_of, not_met - (result.verdict is not distinct from 'not_met')::integer as others_not_met,
    result.* exclude (period)
from stored.main.periods
left join (
    select period, count(*) filter (verdict = 'not_met') as not_met from stored.main.requirements where level = 'fleet' group by period
) using (period)
left join (from measures where level = 'fleet') as result using (period)
order by evaluation_id nulls first, started_at

-- name: requirements
select *, count(*) over () as total
from stored.main.requirements
where period = $period and (level = 'fleet') = $is_fleet
    and contains(lower(concat_ws(' ', requirement, measure, type, asset, equipment, verdict)), $search)
order by verdict is distinct from 'not_met', requirement, level desc, type, asset
limit $most offset $skipped

-- name: doubts
select *, count(*) over () as total
from doubts
where period = $period
    and contains(lower(concat_ws(' ', doubt_id, code, asset, source_file, record_id, message, parameters)), $search)
order by place
limit $most offset $skipped

-- name: doubt
from doubts where doubt_id = ?

-- name: stakes
select source_file, source_sheet, source_row, record_id, asset, hours_at_stake, count(*) over () as total
from period_stakes
left join (select asset_key, asset from assets) using (asset_key)
where doubt_id = $doubt_id and source_file is not null
    and contains(lower(concat_ws(' ', source_file, source_row, record_id, asset)), $search)
order by hours_at_stake desc nulls first, source_file, source_row, stake_id
limit $most offset $skipped

-- name: rejects
select *, count(*) over () as total
from rejects
where contains(lower(concat_ws(' ', source_file, source_row, field, value, reason, asset, record_id)), $search)
order by source_file, source_row nulls first, field
limit $most offset $skipped

-- name: records
select record_id, asset, source, equipment, count(*) over () as total
from records
where contains(lower(concat_ws(' ', record_id, asset, equipment, defect, description)), $search)
order by started_at, row_id
limit $most offset $skipped

-- name: file
select source, sha256 from stored.main.files where source_file = ? order by run_id desc limit 1

-- name: evaluations
select evaluation_id, period, evaluated_at, ao from stored.main.evaluations order by evaluation_id desc

-- name: signatures
from stored.main.sign_offs where evaluation_id = ? order by signed_at

-- name: freeze
from stored.main.freezes where period = ? and is_current
