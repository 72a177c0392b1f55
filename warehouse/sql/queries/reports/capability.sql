-- One row: the period's hours by mission capability.
select
    hours(least(incapable_us, total_us)) as nmc_hours,
    hours(least(impaired_us, total_us) - least(incapable_us, total_us)) as pmc_hours,
    hours(total_us - least(impaired_us, total_us)) as fmc_hours
from (select coalesce(sum(columns('^(incapable|impaired)_us$')), 0) from effect_sums where period_key = $period_key)
cross join (select total_us from tallies where level = 'fleet' and period_key = $period_key)
