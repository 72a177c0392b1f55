-- builds: public view
-- key: period, level, type, asset, equipment, unit
select *, life_unit as unit from subject_usage join subjects using (subject_id) where is_shown order by subject_id, unit
