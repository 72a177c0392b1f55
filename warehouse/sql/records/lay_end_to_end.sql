-- Records with a date and hours but no time follow one another, since nothing shows that they overlapped.
-- Those that take the asset down go first, so that the others cannot push them into another day.
update scored
set start_us = start_us + shift_us, work_us = work_us + shift_us, end_us = end_us + shift_us
from (
    select
        row_id,
        sum(end_us - start_us) over (
            partition by asset_key, logged_us
            order by is_down desc, fingerprint, row_id
            rows between unbounded preceding and 1 preceding
        )::bigint as shift_us
    from scored
    join scope using (asset_key)
    where is_untimed and score <> 'no_test' and logged_us >= since_us
) as shifts
where scored.row_id = shifts.row_id and shift_us > 0
