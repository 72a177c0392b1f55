-- name: fleet
select requirements.*
from stored.main.requirements
join (select requirement, requirement_key from stated_requirements) using (requirement)
where level = 'fleet' and period = ?
order by requirement_key

-- name: frozen
select frozen.*
from frozen_requirements as frozen
left join (from verdicts where level = 'fleet') as present using (period, requirement)
where frozen.level = 'fleet' and period = ? and not frozen.is_whole_ao
    and (present.required is distinct from frozen.required or present.verdict is distinct from frozen.verdict)
order by frozen.requirement_key

-- name: close_calls
select *, count(*) over () as total
from stored.main.requirement_reversals
where period = ?
order by row_number() over (partition by requirement order by abs(new_estimate - estimate), asset, record_id), requirement
limit 500
