-- builds: table
-- key: requirement_key, tally_id, doubt_id
-- One row per result and open doubt that holds it. The doubts are added up from the cheapest: those that together
-- still change nothing are too small to matter, and the others hold. So settling these is enough.
with exposed as (
    select
        judgements.*, doubt_id, code, hours(value_us) as value_hours, hours(total_us) as total_hours,
        -- What each form of measure stands to lose. Down time also comes out of the operating hours.
        if(form = 'share' or (form in ('between', 'ratio') and unit = 'hours'), hours_at_stake, 0) as more_down,
        -- Forms that hide failures hide other records in proportion.
        if(form = 'between', failures_at_stake * greatest(events / greatest(failures, 1), 1), 0) as more_events,
        case
            when form not in ('between', 'ratio') then 0
            when life_unit is not null then if(life_unit = unit, amount_at_stake, 0)
            when unit = 'hours' then usage_at_stake
            when is_about_hours or usage_at_stake = 0 then 0
            -- Hours that were not run take their share of any other unit with them.
            else usage * usage_at_stake / nullif(operating_hours, 0)
        end as less_usage,
        case
            when form in ('share', 'between') then 0
            when measure = 'mean_delay_hours' then hours_at_stake
            when form <> 'ratio' then repair_hours_at_stake
            when repair_hours_at_stake + failures_at_stake is not null
                then greatest(repair_hours_at_stake * largest_crew, failures_at_stake * longest_hours)
        end as more_value,
        if(
            form = 'share', more_down,
            more_events / (events + 1) + (less_usage + coalesce(more_down, 0)) / (usage + 1) + more_value / (value_hours + 1)
        ) as price
    from judgements
    join tally_stakes on tally_stakes.tally_id = pool_id
    join doubt_kinds using (code)
    where price is distinct from 0 and (cuts_both_ways or is_met is not false)
        and coalesce(only_requirement = requirement, true)
        and (form <> 'between' or 'mtbf' in flatters)
),

summed as (
    select
        * exclude (more_down, more_events, less_usage, more_value),
        -- What could turn a result that is not met is the same amount, in its favour.
        if(is_met is false, -1, 1) * coalesce(sum(columns('^(more|less)_')) over from_cheapest, 0) as '\0'
    from exposed
    window from_cheapest as (partition by requirement_key, tally_id order by price nulls last, doubt_id rows unbounded preceding)
),

moved as (
    select
        *,
        -- Each measure is a ratio, of which more is better: repairs per hour of work, or usage per hour of labour.
        case form when 'share' then total_hours - value_hours when 'mean' then events else usage end as was_above,
        case form when 'share' then total_hours when 'between' then events else value_hours end as was_below,
        greatest(case form
            when 'share' then was_above - more_down
            when 'mean' then events
            else least(usage - less_usage, if(more_down > 0, usage * (up_hours - more_down) / nullif(operating_hours, 0), null))
        end, 0) as above,
        greatest(was_below + more_events + more_value, 0) as below,
        if(is_at_least, threshold, 1 / threshold) * (1 - 1e-12) as least_ratio,
        -- A bound grows no faster than the down time, failures or work that it rests on.
        case form
            when 'share' then above / (above + was_above * (1 / bound - 1) * (1 + more_down / nullif(value_hours, 0)))
            when 'between' then above / usage * (events + 1) / (below + 1)
                * if(mission_length is null, bound, mission_length / -ln(nullif(bound, 0)))
            else above / was_above * nullif(was_below, 0) / (bound * below)
        end as least_bound
    from summed
)

select requirement_key, tally_id, is_whole_ao, doubt_id, code
from moved
where price is null or (is_known and case
    when required is null then above * was_below < 0.99 * was_above * below or (below = 0 and above < 0.99 * was_above)
    when form = 'percentile' then abs(more_value) >= least(turning_hours, if(is_bounded, unbounding_hours, null))
    when not is_met then above >= least_ratio * below
    else above < least_ratio * below or (is_bounded and (least_bound >= least_ratio) is not true)
end)
