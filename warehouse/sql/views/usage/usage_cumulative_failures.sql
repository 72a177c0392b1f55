-- builds: public view
-- key: period, level, type, asset, equipment, unit, age
select
    curve.*, period, level, type, asset, equipment, confidence, watched as assets, life_unit as unit, age_hours as age,
    pow(age_hours / scale_hours, beta) as fitted_failures
from usage_curves as curve
join subjects using (subject_id)
join usage_trend_tests using (subject_id, life_unit)
cross join settings
order by subject_id, unit, age
