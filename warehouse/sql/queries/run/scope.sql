-- name: changes
-- One row per asset for which anything changed since the last accounting, and the earliest time it touches.
with changed_rows as (
    select row_id from ({repeats}) union select row_id from ({pairings}) union select row_id from ({standing_rulings})
    union
    select row_id
    from maintenance_rows
    left join (select unnest(last_row_ids) as last_row_id from accounted) on load_of(last_row_id) = load_id
    where row_id > coalesce(last_row_id, 0)
),

touched as (
    select asset_key, epoch_us(started_at) as at_us from log_rows semi join changed_rows using (row_id)
    union all
    select asset_key, logged_us from scored where load_of(row_id) not in (select load_id from loads)
    union all
    select asset_key, start_us from ({neutral_times})
    union all
    select asset_key, moved.end_us from assets cross join (select min(end_us) as end_us from ({periods})) as moved
)

select asset_key, min(at_us) as since_us from touched where asset_key is not null and at_us is not null group by all

-- name: step_back
-- Moves back each asset's time that a record spans. A record reaches as far as a lookalike could start, and as
-- far as a rescoring could push the untimed records of its day.
update scope
set since_us = earlier_us
from (
    select asset_key, if($is_last, -forever(), min(logged_us)) as earlier_us
    from (
        select asset_key, logged_us, greatest(end_us, logged_us + 600000000) as reach_us
        from scored
        where end_us >= (select min(since_us) - 600000000 from scope)
        union all
        select asset_key, logged_us, reach_us from crowded_effects
    )
    join scope using (asset_key)
    where logged_us < since_us and reach_us >= since_us
    group by asset_key
) as spanning
where scope.asset_key = spanning.asset_key

-- name: subjects_digest
select md5(concat(
    (select list(assets order by asset_key)::varchar from assets),
    (select list(listed order by equipment_key)::varchar from equipment as listed)
))

-- name: accounted
create or replace table accounted as
select $version as version, $basis as basis, $is_partial as is_partial, list(last_row_id) as last_row_ids
from (select max(row_id) as last_row_id from maintenance_rows group by load_id)
