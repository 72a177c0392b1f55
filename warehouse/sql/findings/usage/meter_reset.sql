-- A meter that falls back among its own earlier readings may have been misread, and that stretch counts twice.
-- One that starts afresh hides nothing.
with readings as (
    select
        row_id, life_unit, amount as reading,
        min(amount) over (
            partition by source, asset_key, equipment_key, installed_unit, life_unit order by to_us, amount
            rows between unbounded preceding and 1 preceding
        ) as lowest
    from logged_amounts
    where is_reading and not is_misread
)

select
    'life_unit' as wording, -amount as amount, life_unit as unit, row_id, life_unit,
    if(reading > lowest, -usage_spans.amount, 0) as amount_at_stake
from usage_spans
join readings using (row_id, life_unit)
where usage_spans.amount < 0
union all
select 'life_unit_misread', amount, life_unit, row_id, life_unit, 0 from logged_amounts where is_misread
