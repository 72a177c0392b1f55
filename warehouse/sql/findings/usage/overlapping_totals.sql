with overlapping as (
    select
        *,
        max(end_us) over earlier > start_us as is_overlapping,
        -- Either row may be the wrong one.
        greatest(amount, lag(amount) over earlier) as most
    from counted_usage
    window earlier as (
        partition by asset_key, equipment_key, life_unit order by start_us, row_id
        rows between unbounded preceding and 1 preceding
    )
)

select 'life_unit' as wording, life_unit as unit, row_id, life_unit, max(most) as amount_at_stake
from overlapping
where is_overlapping
group by row_id, life_unit
