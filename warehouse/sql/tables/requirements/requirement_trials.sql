-- builds: view
-- key: requirement_key, period_key, row_id
-- One row per requirement, period and corrective record that would reverse the fleet's verdict if it alone were scored
-- so as to count, or not to. The program's own Ao has `score_trials`.
with sorted as (
    select requirement_key, period_key, list(hours(value_us) order by value_us) as times
    from requirement_values
    semi join (from scopes where form = 'percentile') using (requirement_key)
    where value_us is not null
    group by all
),

-- Only the times beside the percentile can come to stand at it.
fleets as (
    select
        verdicts.*, greatest(floor(percentile * (events - 1))::bigint - 2, 0) as skipped,
        times[skipped + 1:skipped + 7] as near
    from verdicts
    left join sorted using (requirement_key, period_key)
    where level = 'fleet' and verdict is not null and not is_whole_ao
),

moves as (
    select
        fleets.*, row_id, score, rule, is_counted, if(is_counted, -1, 1) as step, events + step as new_events,
        case
            when fleets.form <> 'share' then value_hours
            when is_counted and not if(fleets.measure = 'ao', is_down or each.only_equipment_key is not null, is_incapable(score, is_down))
                then 0
            else hours(least(each.end_us, served.end_us) - each.start_us)
        end as own_hours,
        hours(value_us) + step * own_hours as new_hours,
        percentile * (new_events - 1) as rank,
        floor(rank)::bigint - skipped + 1 as place
    from fleets
    join requirement_records as each using (requirement_key)
    join period_assets as served using (period_key, asset_key)
    where is_within and score <> 'non_failure' and own_hours is not null
        and logged_us >= served.start_us and logged_us < served.end_us
        and (is_counted or fleets.form <> 'ratio')
),

tried as (
    select
        *,
        case form
            when 'share' then 1 - new_hours / hours(total_us)
            when 'mean' then new_hours / nullif(new_events, 0)
            when 'ratio' then new_hours / usage
            when 'between' then if(
                mission_length is null, usage / nullif(new_events, 0), exp(-mission_length * new_events / usage)
            )
            else sorted_at(near, place, own_hours, is_counted) * (1 - rank % 1)
                + if(rank % 1 = 0, 0, sorted_at(near, place + 1, own_hours, is_counted) * (rank % 1))
        end as new_estimate
    from moves
    where new_events > 0 or form in ('share', 'between')
)

select
    requirement_key, requirement, period_key, period, row_id, score, rule, is_counted, verdict, estimate, new_estimate,
    if(is_met, 'not_met', 'met') as new_verdict
from tried
where is_met <> coalesce(if(is_at_least, round(new_estimate, 9) >= required, round(new_estimate, 9) <= required), true)
