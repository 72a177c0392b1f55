-- name: fleet
select measures.*, start_us, end_us, planned_end_us
from measures
join periods using (period_key)
where level = 'fleet' and periods.period = ?

-- name: is_current
select count(*) from stored.main.periods where evaluation_id = ? and as_of > started_at

-- name: kept_evaluations
from kept_evaluations

-- name: begun_periods
select period from periods where end_us > start_us

-- name: rule_use
from stored.main.rule_use

-- name: files
select *, count(*) over () as total from file_counts limit ?

-- name: any_delay_place
select 1 from delay_places limit 1

-- name: assessments
from assessments
where period = ?
order by list_position(['test', 'similar', 'prediction', 'bayesian'], method)

-- name: compared_periods
select period_key, periods.period, ao, ao_lower
from measures
join periods using (period_key)
where level = 'fleet' and list_contains(?, periods.period)
order by end_us, period_key

-- name: listed_records
from listed_records

-- name: rejects
select *, count(*) over () as total from period_rejects where period_key = ?
order by not is_file, is_mended, source_file, source_sheet, source_row, field limit ?

-- name: findings
select
    *, count(*) over () as total, sum(stands_for) over (partition by code) as count,
    row_number() over (
        partition by code order by stands_for, source_file, source_sheet, source_row, asset, message
    ) as place
from period_findings where period_key = ? order by place, code limit ?

-- name: neutral_stretches
select
    asset_key, greatest(neutral.start_us, lane.start_us) as from_us,
    least(neutral.end_us, lane.end_us) as to_us
from neutral_times as neutral
join lane_assets as lane using (asset_key)
where to_us > from_us
order by to_us - from_us desc, asset_key, from_us
limit ?

-- name: lane_assets
from lane_assets order by place

-- name: lane_records
from lane_records

-- name: longest_outage
select max(down_us) from outages where period_key = ? and equipment_key = 0
