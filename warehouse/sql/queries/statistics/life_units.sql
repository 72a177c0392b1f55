-- name: names
select distinct life_unit from subject_usage order by all

-- name: amounts
select coalesce(amount, 0) as amount
from subjects
left join (from subject_usage where life_unit = ?) using (subject_id)
order by subject_id

-- name: usage_trend_tests
-- Where no life unit is logged, this table and the next have their columns and no rows.
select *, '' as life_unit from trend_tests limit 0

-- name: usage_curves
select *, '' as life_unit from cumulative_failures limit 0
