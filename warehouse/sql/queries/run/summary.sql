-- name: periods
select fleet.*, started_at, ended_at, as_of, evaluation_id
from stored.main.fleet_availability as fleet
join stored.main.periods using (period)
order by started_at, period

-- name: worst_assets
select asset, ao, verdict, count(*) filter (verdict = 'not_met') over () as not_met
from measures
where level = 'asset' and period = ?
order by ao nulls last, asset
limit ?

-- name: assessments
from stored.main.assessments where method <> 'test' and ao is not null and period = ?

-- name: refusals
select reason from rejects where is_file order by source_file

-- name: row_counts
select count(distinct source_file) as files, coalesce(sum(columns('^rows_')), 0)
from file_counts

-- name: rejects
select source_file, source_sheet, source_row, field, value, reason from rejects
where not is_file order by all limit ?

-- name: findings
select * exclude (parameters), sum(stands_for) over (partition by code) as count
from findings
qualify row_number() over (partition by code order by stands_for, rowid) = 1
order by code
