-- Identical rows with no id may be separate events. With a time of day they would overlap, and add no down time.
select
    repeats.row_id,
    if(may_be_another and is_down and is_untimed, hours(end_us - start_us), 0) as hours_at_stake,
    (may_be_another and is_failure is true)::integer as failures_at_stake
from (
    select repeats.*, not is_different and record_id is null as may_be_another
    from repeats
    join log_rows using (row_id)
    where is_twice_in_file
) as repeats
left join scored on scored.row_id = kept_row_id
