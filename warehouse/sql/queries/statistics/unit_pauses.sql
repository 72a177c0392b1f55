-- One row per period and stretch in which an asset cannot be operating. Stretches may overlap.
with pauses as (
    select asset_key, start_us, end_us from neutral_times
    union all
    select asset_key, start_us, end_us from spells where equipment_key = 0 and end_us - start_us >= $shortest_us
)

select
    subject_id as asset_id,
    hours(greatest(pauses.start_us, served.start_us) - served.start_us) as from_hours,
    hours(least(pauses.end_us, served.end_us) - served.start_us) as to_hours
from pauses
join period_assets as served using (asset_key)
join (select * from subjects where level = 'asset') using (period_key, asset_key)
where pauses.start_us < served.end_us and pauses.end_us > served.start_us
