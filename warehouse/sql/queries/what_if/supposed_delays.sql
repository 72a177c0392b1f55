-- Scale, then cap, each record's delay, or the part of it that it spent in one place.
update scored
set work_us = work_us + change_us, end_us = end_us + change_us
from (
    select
        row_id,
        (work_us - start_us) * coalesce({fraction}, 0) as part_us,
        round(least(part_us * $scale, $cap_us) - part_us)::bigint as change_us
    from scored
    left join delay_places using (row_id)
    where work_us > start_us and not is_open
) as changes
where scored.row_id = changes.row_id
