-- One row per record and name that it can be picked by. Of two kinds with one name, the lower `rank` is meant.
select row_id, 1 as rank, 'cause' as kind, charge as name from scored
union all
select row_id, 2, 'equipment', equipment from records
union all
select row_id, 3, 'defect', defect from records
union all
select row_id, 4, 'failure mode', mode from record_modes join modes using (mode_key)
