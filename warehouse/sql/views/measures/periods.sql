-- builds: public view
-- key: period
select
    period,
    make_timestamptz(start_us) as started_at,
    make_timestamptz(planned_end_us) as ended_at,
    make_timestamptz(end_us) as as_of,
    (select max(evaluation_id) from kept_evaluations as kept where kept.period = periods.period)
        as evaluation_id
from periods
order by period_key
