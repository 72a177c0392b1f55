-- builds: public view
-- key: period, source, asset, record_id, new_score
select * from score_trials join periods using (period_key) join records using (row_id)
