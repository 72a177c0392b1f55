-- builds: public view
-- key: period, level, type, asset, equipment, quantity, hours
select * from fitted_points join subjects using (subject_id) order by subject_id, quantity, hours
