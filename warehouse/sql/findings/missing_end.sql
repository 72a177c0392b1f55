with with_ends as (
    select load_id from maintenance_rows group by load_id having 2 * count(ended_at) > count(*) and count(ended_at) < count(*)
)

select row_id
from maintenance_rows
semi join with_ends using (load_id)
semi join (select row_id from scored where is_down and not is_open) using (row_id)
anti join standing_rulings using (row_id)
where ended_at is null and event is null
