-- name: failure_modes
from stored.main.failure_modes

-- name: growth_projections
from stored.main.growth_projections

-- name: has_modes
select exists (from modes)

-- name: has_plans
select count(*) from duckdb_tables() where table_name = 'recovery_plans'

-- name: plan
select result from recovery_plans where period = ?

-- name: digest
-- Of what a report shows of modes, fixes and plans. A mode changes no evaluation.
select concat_ws(
    ' ',
    (select sum(hash(modes)) from modes),
    (select sum(hash(fingerprint, mode_key)) from mode_records join scored using (row_id) where period_key = $period_key)
)
