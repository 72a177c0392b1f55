-- builds: public view
-- key: period, level, type, asset
select period, level, type, asset, projections.* exclude (subject_id)
from projections
join subjects using (subject_id)
order by period_key, level <> 'fleet', level <> 'type', type, asset
