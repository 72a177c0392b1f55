select
    case when is_other_work then 'other_work' when former.row_id is not null and current_row_id is null then 'another_day' end
        as wording,
    row_id, period_key, asset_key, from_us, to_us, if(wording is null, null, source) as doubt_key,
    coalesce(hours_at_stake, 0) as hours_at_stake, coalesce(failures_at_stake, 0) as failures_at_stake,
    coalesce(repair_hours_at_stake, 0) as repair_hours_at_stake
from (select row_id from repeats where is_different and is_same_run)
left join former_stakes as former using (row_id)
