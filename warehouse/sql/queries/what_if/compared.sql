-- One row per period and asset or fleet: its figures as they are, and in the scenario.
select
    old.period, old.asset, old.required_ao, old.is_provisional, old.has_changed_criteria, old.frozen_ao,
    old.ao, new.ao as new_ao,
    old.ao_lower, new.ao_lower as new_ao_lower,
    old.verdict, new.verdict as new_verdict,
    old.margin_hours, new.margin_hours as new_margin_hours,
    old.down_hours, new.down_hours as new_down_hours,
    old.failures, new.failures as new_failures,
    old.mtbf_hours, new.mtbf_hours as new_mtbf_hours
from stored.internal.measures as old
join scenario.measures as new on old.level = new.level and old.period = new.period and old.asset is not distinct from new.asset
where old.level in ('asset', 'fleet') and old.total_hours > 0 and ($period is null or old.period = $period)
order by old.tally_id
