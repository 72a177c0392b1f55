-- Each is priced at its hours of work, done by the largest crew that any record shows.
select
    requirement, row_id, period_key, requirement as only_requirement, nullif(work_hours, 0) as repair_hours_at_stake
from requirement_values
join scopes using (requirement_key)
where form = 'ratio' and value_us is null
