-- builds: table
-- key: none
-- One row: whether the logs say how long anything took. If not, a time with no record proves nothing either.
select bool_and(is_instant) is not true as has_durations from scored
