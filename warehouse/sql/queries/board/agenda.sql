-- One row per record for the board to look at, with the period in which its score matters most.
with judged as (
    select
        row_id,
        list_filter([judged_score, final_score], lambda each: each in ('F1', 'F2', 'F3', 'non_failure', 'no_test'))
            as opinions
    from maintenance_rows
    where coalesce(judged_score, final_score) is not null
),

doubts as (
    select
        period_key, period, row_id, score, rule, is_down, is_open, requirements,
        case when rule is distinct from 'ruling' then list_filter(opinions, lambda each: each <> score)[1] end
            as rival_score,
        nullif(concat_ws(
            ', ',
            if(score = 'unscored', 'unscored', null),
            if(is_open and score <> 'no_test', 'open', null),
            if(rival_score is not null and score <> 'unscored', 'disputed', null),
            if(ruling_row_id is not null, 'changed since its ruling', null)
        ), '') as doubt,
        case
            when doubt = 'disputed' and rival_score = 'no_test' then if_dropped_us
            when doubt = 'disputed' then if(list_contains(down_scores, rival_score), if_down_us, if_up_us)
            when is_down then if_up_us
            else if_down_us
        end as change_us
    from record_effects
    join periods using (period_key)
    left join judged using (row_id)
    left join changed_rulings using (row_id)
    left join (
        select period_key, row_id, string_agg(requirement, ', ' order by requirement_key) as requirements
        from requirement_trials
        group by all
    ) using (period_key, row_id)
    cross join settings
    where $period is null or period = $period
),

weighed as (
    select
        doubts.*, hours(change_us) as down_hours_effect, coalesce(-change_us / known_us, 0) + 0 as ao_effect,
        ((spare_us >= 0) <> (spare_us >= change_us)) is true as is_reversal
    from doubts
    join (select * from margins where level = 'fleet') using (period_key)
    where doubt is not null
        or ((is_reversal or requirements is not null) and score <> 'non_failure' and rule is distinct from 'ruling')
    qualify row_number() over (partition by row_id order by is_reversal desc, abs(ao_effect) desc, period_key) = 1
),

-- Of the close calls, the likeliest to be argued over are the smallest that suffice.
chosen as (
    select *, doubt is null as is_close_call, count(*) over (partition by is_close_call) as all_items
    from weighed
    qualify row_number() over (
        partition by is_close_call order by if(is_close_call, 1, -1) * abs(ao_effect), row_id
    ) <= if(is_close_call, $most_close_calls, $most_items)
)

select
    is_close_call, all_items, record_id, asset,
    coalesce(doubt, concat('close call', if(is_reversal, null, ': ' || requirements))) as why, ao_effect, down_hours_effect,
    is_reversal, period, started_at, equipment, records.unit, defect, description,
    if(scored.is_open or is_instant, null, hours(end_us - work_us)) as counted_repair_hours,
    if(scored.is_open or is_instant, null, hours(work_us - start_us)) as counted_delay_hours,
    chosen.score as present_score, chosen.rule, judged_score, final_score, source, source_file, source_row,
    version as record_version
from chosen
join records using (row_id)
join scored using (row_id)
join present_versions using (row_id)
order by abs(ao_effect) desc, abs(down_hours_effect) desc, started_at, asset, record_id
