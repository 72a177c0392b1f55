-- builds: public view
-- key: period, mode
with counted as (
    select
        period_key, mode_key, count(*) as records, count_if(is_failure) as failures, count(distinct asset_key) as assets,
        min(logged_us) as first_us, max(logged_us) as last_us, count_if(is_recurrence) as recurrences
    from mode_records
    group by all
),

charged as (
    select period_key, mode_key, sum(down_us) as down_us
    from record_effects
    join record_modes using (row_id)
    where down_us > 0 and score <> 'non_failure'
    group by all
),

-- A fix is shown also where its mode did not come back.
listed as (
    select period_key, mode_key from counted
    union
    select period_key, mode_key from charged
    union
    select period_key, mode_key from periods, modes where status is not null and end_us > start_us
)

select
    period, mode, coalesce(failures, 0) as failures, coalesce(records, 0) as records, coalesce(assets, 0) as assets,
    case when ao is not null then hours(coalesce(down_us, 0)) end as down_hours,
    case when ao is not null then hours(coalesce(down_us, 0)) / total_hours end as ao_loss,
    rank() over (partition by period_key order by coalesce(failures, 0) desc) as failure_rank,
    case when ao is not null then rank() over (partition by period_key order by coalesce(down_us, 0) desc) end as down_rank,
    make_timestamptz(first_us) as first_at, make_timestamptz(last_us) as last_at,
    status, effectiveness, installed_on, cost, owner,
    case when installed_us < end_us then coalesce(recurrences, 0) end as recurrences
from listed
join modes using (mode_key)
join periods using (period_key)
join (select period_key, ao, total_hours from measures where level = 'fleet') using (period_key)
left join counted using (period_key, mode_key)
left join charged using (period_key, mode_key)
order by period_key, down_rank, failure_rank, mode
