-- The work is priced at the longest that any failure is known to have taken. With none known, it has no price.
with longest as (
    select hours(max(end_us - work_us)) as work_hours
    from scored
    where is_failure and not (is_open or is_instant or has_blank_repair)
)

select
    if(waits_as_logged, 'only_waited', null) as wording, row_id,
    if(is_down and not waits_as_logged, work_hours, 0) as hours_at_stake,
    if(is_failure, work_hours, 0) as repair_hours_at_stake
from scored, longest
where has_blank_repair and (is_failure or is_down)
