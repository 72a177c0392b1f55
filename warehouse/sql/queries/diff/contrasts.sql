-- One row per group with down time in either of two periods, and the difference in what it took from Ao.
select
    {columns},
    count(*) filter (not is_later) as before_records,
    count(*) filter (is_later) as after_records,
    sum(if(is_later, 0, down_hours)) as before_down_hours,
    sum(if(is_later, down_hours, 0)) as after_down_hours,
    after_down_hours - before_down_hours as down_hours_change,
    before_down_hours / $before_total_hours::double - after_down_hours / $after_total_hours::double as ao_change
from (select *, false as is_later from earlier_shares union all select *, true from later_shares)
group by {columns}
order by abs(ao_change) desc, abs(down_hours_change) desc, {columns}
