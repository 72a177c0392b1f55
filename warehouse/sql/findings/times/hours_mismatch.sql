-- With dates alone the asset may have been down throughout; with a clock, for all of the hours.
with mismatched as (
    select
        row_id, is_down and coalesce(ruling.repair_hours, ruling.delay_hours) is null as is_as_logged, is_failure,
        hours(end_us - start_us) as counted_hours, hours(end_us - work_us) as work_hours
    from (from scored where is_mismatched)
    left join standing_rulings as ruling using (row_id)
)

select
    if(is_start_date_only or is_end_date_only, 'dates_alone', null) as wording, row_id,
    is_as_logged::integer * greatest(
        hours(epoch_us(records.ended_at) - epoch_us(started_at)) - counted_hours,
        coalesce(repair_hours, 0) + coalesce(delay_hours, 0) - counted_hours, 0
    ) as hours_at_stake,
    (is_as_logged and is_failure)::integer * greatest(repair_hours - work_hours, 0) as repair_hours_at_stake
from records
join mismatched using (row_id)
