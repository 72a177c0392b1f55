-- builds: table
-- key: tally_id, measure, doubt_id
-- One row per result and open doubt that holds it. The doubts are added up from the cheapest: those that together
-- still change nothing are too small to matter, and the others hold. So settling these is enough.
with exposed as (
    select
        judgements.*, doubt_id, code,
        if(measure = 'mttr', 0, hours_at_stake) as more_down,
        if(measure = 'mtbf', failures_at_stake, 0) as more_failures,
        if(measure = 'mtbf', usage_at_stake, 0) as less_usage,
        if(measure = 'mttr', repair_hours_at_stake, 0) as more_repair,
        case measure
            when 'ao' then more_down
            when 'mtbf' then more_failures / (failures + 1) + (less_usage + coalesce(more_down, 0)) / (operating_hours + 1)
            else more_repair
        end as price
    from judgements
    join tally_stakes using (tally_id)
    join doubt_kinds using (code)
    where list_contains(flatters, measure) and price is distinct from 0 and (cuts_both_ways or is_met is not false)
),

summed as (
    select
        * exclude (more_down, more_failures, less_usage, more_repair),
        -- What could turn a result that is not met is the same amount, in its favour.
        if(is_met is false, -1, 1) * coalesce(sum(columns('^(more|less)_')) over from_cheapest, 0) as '\0'
    from exposed
    window from_cheapest as (partition by tally_id, measure order by price nulls last, doubt_id rows unbounded preceding)
),

moved as (
    select
        *,
        greatest(total_hours - down_hours - more_down, 0) as up_hours,
        greatest(least(operating_hours - less_usage, if(more_down > 0, up_hours, null)), 0) as usage,
        greatest(failures + more_failures, 0) as failed,
        -- Each measure is a ratio, of which more is better: a repair rate for MTTR.
        case measure when 'ao' then up_hours when 'mtbf' then usage else repairs end as above,
        case measure when 'ao' then total_hours when 'mtbf' then failed else repair_hours + more_repair end as below,
        case measure when 'ao' then total_hours - down_hours when 'mtbf' then operating_hours else repairs end as was_above,
        case measure when 'ao' then total_hours when 'mtbf' then failures else repair_hours end as was_below,
        if(measure = 'mttr', 1 / required, required) * (1 - 1e-12) as least_ratio,
        -- A bound grows no faster than the down time, failures or work that it rests on.
        case measure
            when 'ao' then up_hours / (up_hours + was_above * (1 / bound - 1) * (1 + more_down / nullif(down_hours, 0)))
            when 'mtbf' then bound * usage / operating_hours * (failures + 1) / (failed + 1)
            else nullif(repair_hours, 0) / (bound * below)
        end as least_bound
    from summed
)

select tally_id, measure, doubt_id, code
from moved
where price is null or (is_known and case
    when required is null then above * was_below < 0.99 * was_above * below or (below = 0 and above < 0.99 * was_above)
    when not is_met then above >= least_ratio * below
    else above < least_ratio * below or (is_bounded and (least_bound >= least_ratio) is not true)
end)
