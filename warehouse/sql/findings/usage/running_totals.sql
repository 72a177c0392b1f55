-- Hours that never fall from row to row may be a meter's. Each row then repeats the hours of the one before.
with logged as (
    select
        source, asset_key, stated.equipment_key, stated.unit, spans.start_us, spans.end_us, hours,
        lag(hours) over in_order as before
    from current_operating_rows as stated
    join running_spans as spans using (row_id, asset_key)
    where hours is not null and spans.equipment_key = 0 and not spans.is_neutral
    window in_order as (
        partition by source, asset_key, stated.equipment_key, stated.unit order by spans.end_us, hours
    )
),

series as (
    select
        source, asset_key, equipment_key, unit, count(*) as row_count, count(*) filter (hours > before) as rises,
        bool_and(hours >= before) and rises >= 4 and 2 * rises >= row_count - 1 as is_rising
    from logged
    group by source, asset_key, equipment_key, unit
    having row_count >= 5
),

-- n unlike amounts are in order once in n! times, so a few assets of a large fleet always are.
totals as (
    from series
    qualify is_rising and (
        lgamma(rises + 2) >= ln(100 * count(*) over (partition by source))
        or avg(is_rising::integer) over (partition by source) >= 0.25
    )
)

select round(sum(before), 6) as hours, period_key, asset_key, round(sum(before), 6) as usage_at_stake
from logged
semi join totals using (source, asset_key, equipment_key, unit)
join periods on logged.start_us < periods.end_us and logged.end_us > periods.start_us
where before > 0
group by period_key, asset_key
