-- Hours cannot exceed the up time, but nothing caps a slip in kilometres. It shows beside the fleet's other rows.
with rated as (
    select *, amount / greatest(end_us - start_us, day_us()) as rate
    from counted_usage
    where amount > 0 and (equipment_key = 0 or row_id not in (select row_id from counted_usage where equipment_key = 0))
),

usual as (
    select life_unit, quantile_disc(rate, 0.75) as high_rate from rated group by life_unit having count(*) >= 5
)

select amount, life_unit as unit, rate / high_rate as times, row_id, life_unit, amount as amount_at_stake
from rated
join usual using (life_unit)
where rate > 8 * high_rate
