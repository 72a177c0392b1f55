-- One row: the period's hours by mission capability.
select
    least(incapable_us, total_us) / 3.6e9 as nmc_hours,
    (least(impaired_us, total_us) - least(incapable_us, total_us)) / 3.6e9 as pmc_hours,
    (total_us - least(impaired_us, total_us)) / 3.6e9 as fmc_hours
from (select coalesce(sum(columns('^(incapable|impaired)_us$')), 0) from effect_sums where period_key = $period_key)
cross join (select total_us from tallies where level = 'fleet' and period_key = $period_key)
