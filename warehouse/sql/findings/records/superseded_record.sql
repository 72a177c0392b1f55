-- A later run's version stands, though it may be a stale copy, or another record under a reused id.
select
    former.source_file as file,
    case
        when current_row_id is null then 'another_day'
        when kept.is_open and former_scores.end_us < forever() then 'closed'
        when is_status_lost then 'status_lost'
        when is_rescored then 'rescored'
    end as wording,
    former.kept_row_id as row_id, period_key, former.asset_key, from_us, to_us,
    if(current_row_id is null, former.source, null) as doubt_key,
    concat_ws(' ', former.fingerprint, kept.fingerprint) as facts,
    hours_at_stake, failures_at_stake, repair_hours_at_stake
from former_stakes as former
join former_scores using (row_id)
join scored as kept on kept.row_id = former.kept_row_id
where not former.is_same_run and (wording is not null or is_priced)
