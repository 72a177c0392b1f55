-- One row per period and crowded record, and per stretch of neutral time. A record's probe is the time that it would
-- add to the down records or take from them: its own, or for untimed records the tail of their day's.
with described as (
    select
        row_id, crowded.asset_key, crowded.logged_us, reach_us, equipment_key, fingerprint, score, is_down, start_us, work_us,
        end_us, spare_units, day_key, is_long_on_spare,
        if(spare_units > 0 and function is not null, unit, null) as redundant_unit,
        coalesce(down_end_us - if(is_down, end_us - start_us, 0), start_us) as probe_start_us,
        probe_start_us + (end_us - start_us) as probe_end_us
    from scored
    join crowded using (row_id)
    join equipment using (equipment_key)
    where crowded.asset_key % $batches = $batch and scored.asset_key % $batches = $batch
    union all by name
    select asset_key, start_us, end_us, start_us as logged_us, end_us as reach_us
    from neutral_times
    where asset_key % $batches = $batch
),

units as (
    select equipment_key, redundant_unit, row_number() over () as unit_key
    from (select distinct equipment_key, redundant_unit from described where redundant_unit is not null)
),

functions as (
    select equipment_key, dense_rank() over (order by function) as function_key from equipment
)

select
    period_key, asset_key, period_key::bigint * (select max(asset_key) from assets) + asset_key as lane,
    served.start_us as from_us, served.end_us as to_us, logged_us, reach_us, described.start_us, described.end_us,
    coalesce(columns('^(row_id|work_us|probe_start_us|probe_end_us|equipment_key|function_key|unit_key|spare_units)$'), 0)::bigint,
    coalesce(day_key, described.row_id, 0) as day_key,
    described.row_id is null as is_neutral,
    is_down is true as is_down,
    is_long_on_spare is true as is_long_on_spare,
    (score <> 'no_test') is true as is_counted,
    (score = 'non_failure') is true as is_planned,
    is_incapable(score, is_down) is true as is_incapable,
    is_impaired(score, is_down) is true as is_impaired
from described
join period_assets as served using (asset_key)
left join units using (equipment_key, redundant_unit)
left join functions using (equipment_key)
where logged_us < served.end_us and reach_us > served.start_us
order by lane, logged_us, fingerprint, described.row_id
