-- builds: public view
-- key: period, level, type, asset, equipment, age_hours
select
    curve.*, period, level, type, asset, equipment, confidence, watched as assets,
    pow(age_hours / scale_hours, beta) as fitted_failures
from cumulative_failures as curve
join subjects using (subject_id)
join trend_tests using (subject_id)
cross join settings
order by subject_id, age_hours
