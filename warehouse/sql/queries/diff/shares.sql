-- One row per period and record that kept an asset down.
select * exclude (description) from stored.main.down_time_by_record
