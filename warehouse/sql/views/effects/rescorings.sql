select * from internal.score_trials join internal.periods using (period_key) join internal.records using (row_id)
