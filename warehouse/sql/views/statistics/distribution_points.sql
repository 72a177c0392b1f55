select * from internal.fitted_points join internal.subjects using (subject_id) order by subject_id, quantity, hours
