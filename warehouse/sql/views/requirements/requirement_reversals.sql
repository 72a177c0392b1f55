-- builds: public view
-- key: period, requirement, source, asset, record_id
select * from requirement_trials join records using (row_id) order by period_key, requirement_key, started_at, row_id
