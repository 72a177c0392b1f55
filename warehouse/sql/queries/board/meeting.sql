-- name: record
select row_id, record_id, asset, source, version as record_version
from records
join present_versions using (row_id)
where record_id = $record_id and ($asset is null or asset = $asset) and ($source is null or source = $source)
limit 2

-- name: trials
-- One row per period of a record and score that the board could give it: what the fleet's Ao would become
-- if the record kept its times.
with changes as (
    select
        period_key, new_score,
        case
            when new_score = 'no_test' then if_dropped_us
            when list_contains(down_scores, new_score) then if_down_us
            else if_up_us
        end as change_us
    from (from record_effects where row_id = $row_id)
    cross join settings
    cross join unnest(['F1', 'F2', 'F3', 'non_failure', 'no_test']) as scores(new_score)
)

select
    period, new_score, up_us / known_us as ao,
    (up_us - change_us) / known_us as new_ao, spare_us >= change_us as is_met
from changes
join periods using (period_key)
join (from margins where level = 'fleet') using (period_key)
order by period_key, new_score

-- name: measures
select period, ao, required_ao, verdict, is_provisional, provisional_reasons from measures where level = 'fleet' order by period_key

-- name: verdicts
select
    period, level, type, asset, requirement, measure, narrowed_to, mission_length, percentile, unit, required, is_whole_ao,
    estimate, verdict, is_provisional
from verdicts
order by period_key, level <> 'fleet', requirement_key, tally_id

-- name: around
-- The record and its asset's nearest outages. One that is still open is drawn as far as the results go.
with own as (
    select
        row_id, asset_key, start_us,
        greatest(start_us, least(end_us, (select max(end_us) from period_assets))) as end_us
    from scored
    where row_id = $row_id
),

seen as (
    select *, greatest(end_us - start_us, 3 * day_us()) as pad_us from own
)

select
    record_id, equipment, other.score, other.is_down, other.row_id = seen.row_id as is_own,
    seen.start_us - pad_us as from_us, seen.end_us + pad_us as to_us,
    greatest(other.start_us, from_us) as start_us,
    least(greatest(other.work_us, from_us), to_us) as work_us, least(other.end_us, to_us) as end_us
from seen
join scored as other using (asset_key)
join records on records.row_id = other.row_id
where other.row_id = seen.row_id
    or (other.is_down and other.start_us < seen.end_us + pad_us and other.end_us > seen.start_us - pad_us)
order by is_own desc, abs(other.start_us - seen.start_us), record_id
limit 7
