-- name: subjects
-- The fleet, its types and, unless they are many, its assets.
select
    subject_id, level, period_key, period, subjects.type, asset, up_hours, down_hours, operating_hours, is_measurable, served.start_us
from subjects
left join period_assets as served using (period_key, asset_key)
where level in ('fleet', 'type', 'asset') and is_shown and operating_hours > 0
order by subject_id

-- name: failures
-- One row per period and failure that starts in it. A fix that is not in by the period's end is delayed.
select
    subject_id, logged_us, coalesce(down_us, 0)::bigint as down_us,
    if(status = 'planned' or installed_us >= periods.end_us, mode_key, -1) as delayed_key,
    coalesce(effectiveness, 0) as effectiveness,
    (is_installed and coalesce(installed_us > periods.start_us and installed_us < periods.end_us, true)
        and logged_us < coalesce(installed_us, forever())) is true as is_fixed_in_test
from scored
join period_assets as served using (asset_key)
join periods using (period_key)
join (select subject_id, period_key, asset_key from subjects where level = 'asset') using (period_key, asset_key)
left join (select period_key, row_id, down_us from record_effects) using (period_key, row_id)
left join record_modes using (row_id)
left join modes using (mode_key)
where is_failure and logged_us >= served.start_us and logged_us < served.end_us

-- name: has_fixes
select count(*) from modes semi join record_modes using (mode_key) where status <> 'none'
