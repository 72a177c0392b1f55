-- With only a start and an end, all of a record's time may have been delay. What is within the limit cannot break it.
select requirement, row_id, period_key, requirement as only_requirement, work_hours - required as hours_at_stake
from requirement_values
join scopes using (requirement_key)
semi join (from maintenance_rows where ended_at is not null) using (row_id)
where measure = 'mean_delay_hours' and value_us is null and work_hours > required
