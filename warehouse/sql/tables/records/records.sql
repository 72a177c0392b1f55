-- builds: view
-- key: row_id
-- One row per current maintenance record.
select * exclude (is_repeated, is_record) from named_rows where is_record and not is_repeated
