-- name: totals
-- One row per period that a record reaches into. Any other would show an Ao of 100 %.
select
    period, assets, failures, hours(down_us) as down_hours, open_records, unscored_records,
    case when total_us > 0 and instants = 0 and has_durations then (total_us - down_us) / total_us end as ao
from tallies
join periods using (period_key)
cross join durations
where level = 'fleet' and (records > 0 or down_us > 0)
order by period_key

-- name: counts
select
    (select count(distinct source_file) from loads where source = $source) as files,
    (select count(*) from scored) as records,
    (
        select count(*) from scored
        anti join periods on logged_us < periods.end_us and (scored.end_us > periods.start_us or logged_us >= periods.start_us)
    ) as records_outside

-- name: records
select
    source_file, source_sheet, source_row, asset, records.equipment, make_timestamptz(start_us) as counted_from,
    case when not is_open then make_timestamptz(end_us) end as counted_until, is_open, score, is_down,
    case when not (is_open or is_instant) then hours(end_us - start_us) end as hours
from records
join scored using (row_id)
where $file is null or (source_file = $file and coalesce(source_sheet = $sheet, true) and source_row <= $last_row)
order by source_file, row_id
limit $most

-- name: usage
select source_file, source_sheet, source_row, asset, started_at as counted_from, ended_at as counted_until, hours
from operating_rows
join loads using (load_id)
where source_file = $file and coalesce(source_sheet = $sheet, true) and source_row <= $last_row
order by row_id
limit $most

-- name: rejects
select *, count(distinct (source_file, source_sheet, source_row)) over () as total
from rejects
where source_file <> 'rulings.csv'
order by source_file, source_sheet, source_row nulls first, field
limit $most
