-- name: frozen
select
    subject_of(level, period, asset, type, null) as frozen_subject, period, level, requirement_key, requirement, measure,
    is_whole_ao, unit, required, verdict
from verdicts
where period = ?

-- name: progress
select requirements.*
from stored.main.requirements
join periods using (period)
join (select requirement, requirement_key from stated_requirements) using (requirement)
where if($asset is null, level = 'fleet', asset = $asset) and coalesce(period = $period, true)
order by period_key, requirement_key

-- name: count
select count(required) from stated_requirements
