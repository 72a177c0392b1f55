-- builds: table
-- key: requirement_key, tally_id
-- One row per requirement and asset, type or fleet: the verdict, and why it is no better.
with judged as (
    select
        judgements.*, period_key, period, level, measures.type, asset, measures.bound as ao_method,
        coalesce(holding.doubts, 0) as holding_doubts,
        len(other_reasons) > 0 or holding.doubts is not null as is_provisional,
        rejected_rows + refused_files > 0 as has_rejects
    from judgements
    join (select * exclude (other_reasons, rejected_rows) from measures) as measures using (tally_id)
    join (select tally_id as pool_id, other_reasons, rejected_rows from measures) as pools
        on pools.pool_id = coalesce(judgements.pool_id, tally_id)
    left join (select requirement_key, tally_id, count(*) as doubts from holds group by all) as holding
        using (requirement_key, tally_id)
    where required is not null
)

select
    * replace (
        -- The keys of [evaluation] keep the names that their rows have always had.
        if(is_listed_requirement, measure, requirement[10:]) as measure,
        case when form <> 'share' then unit end as unit,
        if(is_known, confidence_met, null) as confidence_met
    ),
    case
        when not is_known then null
        when not is_met then 'not_met'
        when is_bounded and not has_rejects and holding_doubts = 0 then 'demonstrated'
        else 'met'
    end as verdict,
    -- With no failure there is no estimate, and only the bound can speak for an objective.
    case when is_known and objective is not null then coalesce(
        if(is_at_least, round(estimate, 9) >= objective, round(estimate, 9) <= objective), nullif(bound >= objective, false)
    ) end as is_objective_met,
    case form
        when 'share' then ao_method
        when 'between' then 'chi_squared'
        when 'mean' then 'gamma_mean'
        when 'percentile' then 'order_statistic'
        else 'fay_feuer'
    end as method
from judged
