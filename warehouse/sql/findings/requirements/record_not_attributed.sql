-- A record that names no equipment, or no level, may belong to a requirement that is narrowed to one.
select
    requirement, row_id, requirement as only_requirement,
    case
        when is_open then null
        when form = 'share' and not (is_impaired(score, is_down) or only_equipment_key is not null) then 0
        else hours(end_us - start_us)
    end as hours_at_stake,
    1 as failures_at_stake, if(is_open, null, work_hours) as repair_hours_at_stake
from requirement_records
join (select requirement_key, requirement from scopes where unmatched is null) using (requirement_key)
where is_counted and not is_within
