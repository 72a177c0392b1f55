-- builds: table
-- key: requirement_key, tally_id
-- One row per requirement and asset, type or fleet, before any doubt.
with measured as (
    select
        scopes.*, requirement_sums.* exclude (requirement_key), limits.* exclude (requirement_key, tally_id, estimate, bound),
        has_assumed_mdt,
        unmatched is null and case form
            when 'share' then total_us > 0 and has_down_times
            when 'between' then usage > 0
            when 'ratio' then usage > 0 and longest_hours is not null and (events > 0 or records = 0)
            else events > 0
        end as is_known,
        case
            when is_whole_ao then if(is_known, (total_us - value_us) / total_us, null)
            -- The key of [evaluation] has always shown an MTBF of 0 for failures with no operating hours.
            when is_known or not is_listed_requirement then limits.estimate
        end as estimate,
        case
            when is_whole_ao then if(is_known, ao_lower, null)
            when is_known or not is_listed_requirement then limits.bound
        end as bound
    from requirement_sums
    join scopes using (requirement_key)
    join bounds using (tally_id)
    left join requirement_bounds as limits using (requirement_key, tally_id)
    cross join (select has_assumed_mdt from settings)
)

select
    *,
    -- A mission's reliability is judged as the mean between failures that gives it.
    coalesce(mission_length / -ln(if(mission_length is null, null, required)), required) as threshold,
    -- Whole numbers, so that exactly the requirement is met.
    case when is_known and required is not null then case form
        when 'share' then (total_us - value_us) * required_denominator >= total_us * required_numerator
        when 'between' then round(usage * hour_us())::hugeint >= round(threshold * hour_us())::hugeint * events
        when 'mean' then value_us <= round(required * hour_us())::hugeint * events
        when 'ratio' then value_us <= round(required * usage * hour_us())
        else estimate <= required
    end end as is_met,
    (is_met and if(is_at_least, bound >= required, bound <= required) and case form
        when 'share' then events >= 3 or has_assumed_mdt
        when 'between' then true
        else events >= 3 and open_records = 0
    end) is true as is_bounded
from measured
