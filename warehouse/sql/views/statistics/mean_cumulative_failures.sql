select
    curve.*, period, level, type, asset, equipment, confidence, watched as assets,
    pow(age_hours / scale_hours, beta) as fitted_failures
from internal.cumulative_failures as curve
join internal.subjects using (subject_id)
join internal.trend_tests using (subject_id)
cross join internal.settings
order by subject_id, age_hours
