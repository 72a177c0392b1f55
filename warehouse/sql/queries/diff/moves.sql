-- One row per kind of change and group that moved the down time between two evaluations of a period.
-- A new ruling is listed even if it moved nothing.
with moves as (
    select
        record_pairs.* replace (coalesce(change, if(test_time_us > 0, 'test_time', 'indirect')) as change),
        coalesce(change_us, 0) as change_us
    from record_pairs
    left join (select pair_id, sum(change_us) as change_us, sum(test_time_us) as test_time_us from moved group by all)
        using (pair_id)
    where change_us <> 0 or change = 'ruling'
)

select
    change, {columns}, hours(sum(change_us)) as down_hours_change,
    0 - down_hours_change / $total_hours::double as ao_change
from moves
group by change, {columns}
order by abs(down_hours_change) desc, change, {columns}
