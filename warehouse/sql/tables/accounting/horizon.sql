-- builds: table
-- key: none
-- One row: the first and last bucket that any asset's time reaches.
select coalesce(min(bucket), 0) as first_bucket, coalesce(max(bucket), -1) as last_bucket from service_times
