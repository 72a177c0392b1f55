-- builds: table
-- key: row_id, equipment_key
-- One row per running span, with the up and down time in all of it.
select running_spans.*, coalesce(up_us, 0) as up_us, coalesce(down_us, 0) as down_us
from running_spans
left join (
    select row_id, equipment_key, sum(up_us)::bigint as up_us, sum(down_us)::bigint as down_us
    from span_cells
    where life_unit = 'hours'
    group by all
) using (row_id, equipment_key)
