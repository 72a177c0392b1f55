-- builds: table
-- key: row_id
-- since: logged_us
-- One row per current maintenance record: its score, and the time it takes.
-- A record is in delay from `start_us`, at work from `work_us`, and over at `end_us`.
with parts_waits as (
    select row_id, sum(to_us - from_us)::bigint as parts_us from state_stretches where state = 'supply' group by row_id
),

matched as not materialized (
    select
        row_id, asset_key, equipment_key, fingerprint, plain_name(unit) as unit,
        kind = 'corrective' as is_corrective_kind,
        rule_key,
        epoch_us(started_at) as logged_us,
        epoch_us(ended_at) - logged_us as span_us,
        -- The hours on a record that says it is open are only those so far.
        case when ended_at is null and status is not null and corrected('open_status') then says_open(status) end
            is true as is_said_open,
        if(is_said_open, null, whole_us(repair_hours)) as repair_us,
        if(is_said_open, null, whole_us(greatest(delay_hours, supply_hours))) as delay_us,
        parts_us, is_redundant,
        coalesce(is_start_date_only, false) as is_start_date_only,
        coalesce(is_end_date_only, false) as is_end_date_only,
        has_duration_columns
    from matched_records
    left join parts_waits using (row_id)
    left join (
        select row_id, supply_delay_hours as supply_hours from maintenance_rows
        where supply_delay_hours > 0 and corrected('supply_delay')
    ) using (row_id)
),

as_logged as not materialized (
    select
        *,
        coalesce(repair_us, delay_us) is not null as has_hours,
        span_us is not null and not (has_hours and (is_start_date_only or is_end_date_only)) as is_clocked,
        coalesce(repair_us, 0) + coalesce(delay_us, 0) as hours_us,
        case
            when not is_clocked then coalesce(repair_us, 0)
            when repair_us is not null then least(repair_us, span_us)
            else greatest(span_us - coalesce(delay_us, parts_us, 0), 0)
        end as logged_work_us,
        case when is_clocked then span_us else hours_us end - logged_work_us as logged_wait_us
    from matched
),

decided as not materialized (
    select
        as_logged.*,
        coalesce(
            supposed.score, rulings.score, rules.score,
            case when is_corrective_kind then 'unscored' else 'non_failure' end
        ) as final_score,
        case when rulings.row_id is not null then 'ruling' else rules.rule end as rule,
        case
            when supposed.score is not null then null
            when rulings.row_id is not null then rulings.down
            else rules.down
        end as stated_down,
        coalesce(rulings.charge, rules.charge) as charge,
        final_score = 'unscored' or list_contains(settings.down_scores, final_score) as is_failure,
        coalesce(supposed.work_us, whole_us(rulings.repair_hours), logged_work_us) as working_us,
        coalesce(supposed.delay_us, whole_us(rulings.delay_hours), logged_wait_us) as waiting_us,
        has_hours or is_clocked or coalesce(rulings.repair_hours, rulings.delay_hours) is not null as is_timed,
        final_score <> 'no_test' and coalesce(stated_down, is_failure) as is_down,
        -- Behind its day's other records, a long one on a spare unit would miss the other units' records.
        (
            is_start_date_only and has_hours and is_redundant and unit is not null and corrected('dated_redundancy')
            and (hours_us > day_us() or 2 * hours_us > span_us)
        ) is true as is_long_on_spare,
        is_start_date_only and has_hours and (is_down or not is_long_on_spare) as is_untimed,
        (not is_clocked and as_logged.delay_us is not null or parts_us = span_us) is true
            and repair_us is null and rulings.repair_hours is null and corrected('blank_repair_time') as has_blank_repair,
        coalesce(parts_us > 0 and (not is_timed or waiting_us = parts_us and waiting_us + working_us = span_us), false)
            as waits_as_logged
    from as_logged
    cross join settings
    left join rules using (rule_key)
    left join standing_rulings as rulings using (row_id)
    left join suppositions as supposed using (row_id)
),

-- Records with a date and hours but no time follow one another, since nothing shows that they overlapped.
-- Those that take the asset down go first, so that the others cannot push them into another day.
shifts as (
    select
        row_id,
        sum(waiting_us + working_us) over (
            partition by asset_key, logged_us
            order by is_down desc, fingerprint, row_id
            rows between unbounded preceding and 1 preceding
        )::bigint as shift_us
    from decided
    where is_untimed and final_score <> 'no_test'
)

select
    row_id, asset_key, equipment_key, fingerprint, unit, final_score as score, rule, charge, is_failure, is_down,
    not is_timed and has_duration_columns as is_open,
    not is_timed and not has_duration_columns as is_instant,
    is_untimed, is_long_on_spare, is_said_open, has_blank_repair, waits_as_logged,
    -- Half an hour allows for hours that people round.
    is_clocked and has_hours and (
        hours_us > span_us + 1.8e9 or (repair_us is not null and delay_us is not null and hours_us < span_us - 1.8e9)
    )
    -- A date alone leaves up to a day of doubt at its end of the span.
    or coalesce(
        has_hours and not is_clocked
        and hours_us < span_us - (is_start_date_only::int + is_end_date_only::int) * day_us() - 1.8e9,
        false
    ) as is_mismatched,
    logged_us,
    logged_us + coalesce(shift_us, 0) as start_us,
    start_us + waiting_us as work_us,
    case when is_open then forever() else start_us + waiting_us + working_us end as end_us
from decided
left join shifts using (row_id)
