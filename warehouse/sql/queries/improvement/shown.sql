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
