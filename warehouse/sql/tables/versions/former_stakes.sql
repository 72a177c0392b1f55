-- builds: table
-- key: row_id, period_key
-- One row per former version and period that it was in, or none: how much more it would count than is counted.
-- Of several versions of one record, the dearest stands.
with last_said as (
    select row_id, source, is_said_open, hours_us, current_row_id
    from former_scores
    join successors using (row_id)
    where status is not null
    qualify row_id = max(row_id) over (partition by current_row_id)
),

-- Last said to be open, and now with neither a status nor an end. But a log may mark only what is open, and
-- close a record by clearing the mark and giving its full hours.
unsaid as (
    select last_said.row_id
    from last_said
    join maintenance_rows as now on now.row_id = current_row_id
    where is_said_open and now.status is null and now.ended_at is null and now.event is null and (
        whole_us(coalesce(repair_hours + delay_hours, repair_hours, delay_hours)) <= hours_us
        or source in (
            select source from former_scores where not says_open(status)
            union
            select source
            from (select distinct load_id, status from maintenance_rows where exists (from last_said where is_said_open))
            join loads using (load_id)
            where not says_open(status)
        )
    )
),

settled as (
    select
        former.*, current_row_id, is_other_work, nth, now.logged_us as now_logged_us, now.start_us as now_start_us,
        now.end_us as now_end_us, now.end_us - now.work_us as now_repair_us, now.is_down as is_now_down,
        now.is_failure as is_now_failure,
        -- A score that was missing, or that the board has settled, takes nothing away.
        current_row_id is not null and (is_unscored or ruling.row_id is not null) as is_score_settled,
        if(is_score_settled, now.is_down, former.is_down) as was_down,
        if(is_score_settled, now.is_failure, former.is_failure) as was_failure,
        unsaid.row_id is not null and not now.is_open as is_status_lost,
        -- Nor does closing a record, opening it again, or mending a slip of the year.
        current_row_id is not null and (
            former.end_us = forever() and not is_status_lost or now.is_open
            or coalesce(ruling.repair_hours, ruling.delay_hours) is not null
            or (is_whole_years(former.start_us - now.logged_us) or is_whole_years(former.end_us - now.end_us))
                and current_row_id not in (select row_id from stray_dates)
                and exists (from periods where now.logged_us >= periods.start_us and now.logged_us < planned_end_us)
        ) as is_time_settled
    from former_scores as former
    join successors using (row_id)
    left join unsaid on unsaid.row_id = former.row_id
    left join scored as now on now.row_id = current_row_id
    left join standing_rulings as ruling on ruling.row_id = current_row_id
),

compared as (
    select
        *,
        -- Untimed records are moved along their day.
        if(is_time_settled or start_us = now_logged_us, now_start_us, start_us) as from_us,
        if(is_time_settled, now_end_us, from_us + (end_us - start_us)) as to_us,
        if(is_time_settled, now_logged_us, start_us) as failed_us
    from settled
),

priced as (
    select
        compared.*, period_key, periods.start_us as period_from_us, periods.end_us as period_to_us,
        (was_failure and failed_us >= periods.start_us) is true as has_failed,
        (is_now_failure and now_logged_us >= periods.start_us and now_logged_us < periods.end_us) is true as has_now_failed,
        if(period_key is null, 0, hours(greatest(
            if(was_down, least(to_us, periods.end_us) - greatest(from_us, periods.start_us), 0)
            - if(is_now_down, greatest(least(now_end_us, periods.end_us) - greatest(now_start_us, periods.start_us), 0), 0),
            0
        ))) as hours_at_stake,
        (has_failed and not has_now_failed)::integer as failures_at_stake,
        if(has_failed and to_us < forever() and not (is_time_settled and has_now_failed), hours(greatest(
            if(is_time_settled, now_repair_us, repair_us) - if(has_now_failed, now_repair_us, 0), 0
        )), 0) as repair_hours_at_stake
    from compared
    left join periods on failed_us < periods.end_us and (to_us > periods.start_us or failed_us >= periods.start_us)
)

select
    row_id, period_key, period_from_us as from_us, period_to_us as to_us, source, source_file, asset_key, fingerprint,
    kept_row_id, current_row_id, is_same_run, is_other_work, is_status_lost,
    hours_at_stake, failures_at_stake, repair_hours_at_stake,
    hours_at_stake + failures_at_stake + repair_hours_at_stake > 0 as is_priced,
    (was_down and not is_now_down or was_failure and not is_now_failure) is true as is_rescored,
    if(
        current_row_id is not null, current_row_id::varchar,
        concat_ws(' ', source, asset, record_id, nth, if(event is null, start_us, end_us))
    ) as record_key
from priced
qualify row_number() over (
    partition by period_key, record_key, kept_row_id is null, is_same_run
    order by hours_at_stake desc, failures_at_stake desc, repair_hours_at_stake desc, fingerprint, source_file
) = 1
