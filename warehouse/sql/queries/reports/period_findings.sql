-- One row per period and finding that may affect it. One on a dated row affects the periods that the row
-- touches; if it touches none, its date may be the fault, so it affects all.
with spans as (
    select row_id, logged_us as start_us, end_us from scored semi join findings using (row_id)
    union all
    select row_id, start_us, end_us from operating_spans semi join findings using (row_id)
    union all
    -- A repeated row is not scored.
    select row_id, epoch_us(started_at), epoch_us(coalesce(ended_at, started_at))
    from maintenance_rows
    semi join (from repeats semi join findings using (row_id)) using (row_id)
),

touched as (
    select row_id, list(period) as periods_touched
    from spans
    join periods
        on spans.start_us < periods.end_us and (spans.end_us > periods.start_us or spans.start_us >= periods.start_us)
    group by row_id
)

select period_key, findings.* exclude (period)
from findings
left join touched using (row_id)
cross join periods
where coalesce(findings.period = periods.period, list_contains(periods_touched, periods.period), true)
