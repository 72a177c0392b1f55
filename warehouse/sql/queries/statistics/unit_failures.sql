-- One row per period and failure that starts in it. An open repair has lasted until the period's end.
with served as (
    select subject_id, period_key, asset_key, start_us, end_us
    from subjects
    join period_assets using (period_key, asset_key)
    where level = 'asset'
)

select
    served.subject_id as asset_id,
    coalesce(part.subject_id, -1) as equipment_id,
    hours(logged_us - served.start_us) as elapsed_hours,
    hours(case
        when is_instant or has_blank_repair then -1
        when is_open then greatest(served.end_us - work_us, 0)
        else scored.end_us - work_us
    end) as repair_hours,
    is_open
from scored
join served using (asset_key)
left join (select * from subjects where level = 'equipment') as part using (period_key, asset_key, equipment_key)
where is_failure and logged_us >= served.start_us and logged_us < served.end_us
