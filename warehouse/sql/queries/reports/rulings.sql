-- One row per ruling on a record of the period, the latest first. One that a later ruling replaced no longer stands.
select
    ruling.record_id, assets.asset, ruling.score, ruling.down, ruling.charge, ruling.repair_hours, ruling.delay_hours,
    decided_by, decided_on, reason, dissent, standing.row_id is not null as is_standing, sighting.run_id,
    count(*) over () as total
from rulings_rows as ruling
join ruling_targets as target on target.ruling_row_id = ruling.row_id and matches = 1
join ruling_sightings as sighting on sighting.fingerprint = ruling.fingerprint
join scored on scored.row_id = target.row_id
join period_assets as served using (asset_key)
join assets using (asset_key)
left join standing_rulings as standing on standing.ruling_row_id = ruling.row_id
where ruling.score is not null and period_key = $period_key and logged_us < served.end_us
    and (logged_us >= served.start_us or scored.end_us > served.start_us)
order by decided_on desc, ruling.row_id desc
limit $most
