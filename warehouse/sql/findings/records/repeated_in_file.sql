-- Identical rows may be separate events only if they have neither an id nor a time of day.
select
    repeats.row_id,
    if(may_be_another and is_down and is_untimed, hours(end_us - start_us), 0) as hours_at_stake,
    (may_be_another and is_failure is true)::integer as failures_at_stake
from (
    select repeats.*, (not is_different and record_id is null and is_start_date_only) is true as may_be_another
    from repeats
    left join maintenance_rows using (row_id)
    where is_twice_in_file
) as repeats
left join scored on scored.row_id = kept_row_id
