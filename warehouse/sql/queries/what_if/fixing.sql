-- name: fixed
-- One row per failure that a fix may prevent, and that chance. Of two fixes, the better one counts.
select row_id, max(chance) as chance from supposed_fixes join scored using (row_id) where score <> 'non_failure' group by row_id

-- name: intervals
select
    tally_id, least(greatest(columns(['start_us', 'end_us']), from_us), to_us), role = 'down' as is_down,
    role = 'neutral' as is_neutral, coalesce(chance, 0) as chance
from intervals
left join fixed using (row_id)
join (select tally_id, period, asset from measures where level = 'asset') using (period, asset)

-- name: measures
-- One row per period and asset or fleet: the figures expected after the fixes. Nothing was observed, so there is no bound.
with gains as (
    select period_key, asset_key, saved_us, 0 as prevented from saved join tallies using (tally_id)
    union all
    select period_key, asset_key, 0, chance
    from scored
    join fixed using (row_id)
    join period_assets as served using (asset_key)
    where is_failure and logged_us >= served.start_us and logged_us < served.end_us
),

sums as (
    select period_key, asset_key, sum(saved_us) as saved_us, sum(prevented) as prevented
    from gains
    group by grouping sets ((period_key, asset_key), (period_key))
)

select
    level, period, asset,
    down_hours - hours(coalesce(saved_us, 0)) as down_hours,
    ao + hours(coalesce(saved_us, 0)) / total_hours as ao,
    null::double as ao_lower,
    margin_hours + hours(coalesce(saved_us, 0)) as margin_hours,
    case when verdict is not null then if(round(margin_hours * hour_us()) + coalesce(saved_us, 0) >= 0, 'met', 'not_met') end as verdict,
    failures - coalesce(prevented, 0) as failures,
    operating_hours / nullif(round(failures - prevented, 9), 0) as mtbf_hours
from measures
left join sums
    on sums.period_key = measures.period_key and sums.asset_key is not distinct from measures.asset_key
where level in ('asset', 'fleet')

-- name: failures
-- As `improvement/growth.failures`, with the supposed fixes as the delayed ones. A record's mode is its own, or else
-- the name under which it was fixed.
with named as (
    select row_id, max(chance) as chance, arg_max(name, (chance, name)) as name from supposed_fixes group by row_id
)

select
    subject_id, logged_us, 0::bigint as down_us,
    if(chance is null, -1, dense_rank() over (order by mode_key, if(mode_key is null, name, null))) as delayed_key,
    coalesce(chance, 0) as effectiveness, false as is_fixed_in_test
from scored
join period_assets as served using (asset_key)
join (select subject_id, period_key, asset_key from subjects where level = 'asset') using (period_key, asset_key)
left join named using (row_id)
left join record_modes using (row_id)
where is_failure and logged_us >= served.start_us and logged_us < served.end_us
