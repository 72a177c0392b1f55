-- builds: public view
-- key: period, level, type, asset, equipment, method
select
    subjects.*, method, confidence,
    method = if(period_key in (from history_periods), 'default', settings.bound) as is_verdict_method,
    case when is_measurable then columns('^(ao_lower|ao_interval_.*|confidence_met)$') end,
    longest_outage_hours / nullif(down_hours, 0) as longest_outage_share,
    case
        when up_hours + down_hours = 0 then 'No hours were under test.'
        when not is_measurable then 'Some down times are not recorded.'
        when method = 'asset_bootstrap' then case
            when down_hours = 0 then 'There was no outage to resample.'
            when ao_limits.ao_lower is null then 'Resampling needs at least 5 assets.'
        end
        when outages < 3 and has_assumed_mdt then 'With fewer than 3 outages, this rests on assumed_mdt_hours.'
        when outages = 0 then 'There was no outage. State assumed_mdt_hours to get a bound.'
        when outages < 3 then 'Fewer than 3 outages demonstrate nothing, unless assumed_mdt_hours is stated.'
        when is_dominated then 'A few long outages dominate, so the bound may be too hopeful.'
    end as reason
from ao_limits
join subjects using (subject_id)
join outage_shapes using (subject_id)
cross join settings
where is_shown and not (method = 'history' and period_key in (from history_periods))
order by subject_id, method
