-- builds: view
-- key: period_key, row_id
-- One row per period and record that reaches into it: its part of the down time, and the change in down time if it
-- alone were down, up or out of the test. Only crowded records are stored; a lone one's follow from its times.
with clipped as (
    select
        served.period_key, scored.asset_key, scored.row_id, equipment_key, score, rule, charge, is_down, is_open,
        scored.work_us - scored.start_us as waiting_us,
        greatest(least(scored.end_us, served.end_us) - greatest(scored.start_us, served.start_us), 0) as own_us,
        greatest(least(scored.end_us, served.end_us) - greatest(scored.work_us, served.start_us), 0) as own_work_us,
        crowded.* exclude (period_key, asset_key, row_id, logged_us, reach_us)
    from scored
    join period_assets as served on served.asset_key = scored.asset_key and scored.logged_us < served.end_us
    left join crowded_effects as crowded
        on crowded.period_key = served.period_key and crowded.row_id = scored.row_id
    where scored.end_us > served.start_us or scored.logged_us >= served.start_us or crowded.row_id is not null
),

filled as (
    select * replace (
        coalesce(corrective_us, case when is_down and score <> 'non_failure' then own_work_us else 0 end)
            as corrective_us,
        coalesce(preventive_us, case when is_down and score = 'non_failure' then own_work_us else 0 end)
            as preventive_us,
        coalesce(delay_us, case when is_down then own_us - own_work_us else 0 end) as delay_us,
        coalesce(incapable_us, case when is_incapable(score, is_down) then own_us else 0 end) as incapable_us,
        coalesce(impaired_us, case when is_impaired(score, is_down) then own_us else 0 end) as impaired_us,
        coalesce(function_down_us, case when is_down then own_us else 0 end) as function_down_us,
        coalesce(function_incapable_us, case when is_incapable(score, is_down) then own_us else 0 end) as function_incapable_us,
        coalesce(if_down_us, case when is_down then 0 else own_us end) as if_down_us,
        coalesce(if_up_us, case when is_down then -own_us else 0 end) as if_up_us,
        coalesce(if_dropped_us, case when is_down then -own_us else 0 end) as if_dropped_us
    )
    from clipped
)

select *, corrective_us + preventive_us + delay_us as down_us from filled
