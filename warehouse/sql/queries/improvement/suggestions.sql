-- name: unnamed
-- The corrective records that have no mode, those with the most down time first.
with chosen as (
    select row_id, hours(max(down_us)) as down_hours
    from record_effects
    join periods using (period_key)
    anti join record_modes using (row_id)
    where score not in ('non_failure', 'no_test') and ($period is null or period = $period)
    group by row_id
    order by down_hours desc, row_id
    limit $most
)

select
    record_id, asset, started_at, equipment, defect, description, coalesce(part_number, part_name) as part, code,
    down_hours, source
from chosen
join records using (row_id)
order by down_hours desc, started_at, asset, record_id

-- name: named
-- The commonest wordings of the records that have a mode.
select equipment, description, defect, coalesce(part_number, part_name) as part, code, mode
from record_modes
join modes using (mode_key)
join (select row_id, equipment, description, defect, part_number, part_name, code from records) using (row_id)
group by all
order by count(*) desc, mode, equipment, description, defect, part, code
limit $most
