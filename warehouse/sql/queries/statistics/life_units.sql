-- name: names
select distinct life_unit from subject_usage order by all

-- name: amounts
select coalesce(amount, 0) as amount
from subjects
left join (from subject_usage where life_unit = ?) using (subject_id)
order by subject_id
