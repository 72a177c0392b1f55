with overlapping as (
    select
        *,
        max(end_us) over earlier > start_us as is_overlapping,
        -- Either row may be the wrong one.
        greatest(run_us, lag(run_us) over earlier) as most_us
    from running_spans
    where not is_neutral and end_us > start_us
    window earlier as (
        partition by asset_key, equipment_key, unit
        order by start_us, row_id rows between unbounded preceding and 1 preceding
    )
)

select row_id, hours(max(if(equipment_key = 0, coalesce(most_us, end_us - start_us), 0))) as usage_at_stake
from overlapping
where is_overlapping
group by row_id
