-- name: subjects
select period_key::bigint as period_key, up_hours, down_hours, operating_hours, failures::double as failures, is_measurable
from subjects
order by subject_id

-- name: level_ids
select subject_id::bigint as id from subjects where level = ? order by id

-- name: level_members
select subject_id, unit_id::bigint as unit_id from subject_members where level = ? order by unit_id

-- name: event_numbers
-- No count of one equipment on one asset can exceed its records.
select events from pooled_events
union
select unnest(range(max(records)::bigint + 1)) from asset_tallies where equipment_key > 0
order by all

-- name: longest_period
select hours(max(end_us - start_us)) from periods

-- name: outage_count
select coalesce(sum(outages), 0) from subjects where level = 'fleet'

-- name: types
select distinct type from assets where type is not null order by all

-- name: tested_periods
select periods.period, ao, ao_lower, verdict, up_hours, down_hours, outages
from periods
left join measures
    on measures.period_key = periods.period_key and if($type is null, level = 'fleet', level = 'type' and type = $type)
order by periods.period_key
