-- The history must be as long as `FEWEST_PAST_OUTAGES` in models/history_bound.py.
with latest as (
    select period_key, start_us from periods, settings
    where end_us > start_us and bound <> 'history'
    order by start_us desc, period_key
    limit 1
),

apart as (
    select periods.period_key, period, outages
    from periods
    join (from tallies where level = 'fleet') using (period_key)
    where outages > 0 and periods.planned_end_us <= (select start_us from latest) and not exists (
        from periods as other
        where other.period_key <> periods.period_key
            and other.start_us < periods.planned_end_us and periods.start_us < other.planned_end_us
    )
),

offers as (
    select
        null as wording, sum(outages)::bigint as count,
        to_json(list(period order by period_key))::varchar as periods
    from apart
    union all
    select 'unlisted', count(*), null
    from scored
    where is_down and end_us > start_us and end_us <= (select min(start_us) from periods)
)

select wording, count, periods, period_key
from offers, latest
where count >= 30
order by wording nulls first
limit 1
