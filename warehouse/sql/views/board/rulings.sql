-- builds: public view
-- key: source_row
select
    rulings_rows.* replace (
        coalesce(assets.asset, rulings_rows.asset) as asset, coalesce(loads.source, rulings_rows.source) as source
    ),
    case
        when matches is null then 'unknown_record'
        when matches > 1 then 'ambiguous'
        when rulings_rows.row_id in (select ruling_row_id from standing_rulings) then 'current'
        when rulings_rows.score is null and rulings_rows.failure_mode = assigned_modes.failure_mode then 'current'
        else 'superseded'
    end as standing,
    rulings_rows.row_id in (select ruling_row_id from changed_rulings) as has_changed_record,
    decided_by not in (select name from non_members) as is_by_member,
    sighting.run_id
from rulings_rows
join ruling_sightings as sighting using (fingerprint)
left join ruling_targets as target on target.ruling_row_id = rulings_rows.row_id
left join scored on scored.row_id = case when matches = 1 then target.row_id end
left join assigned_modes on assigned_modes.row_id = scored.row_id
left join assets using (asset_key)
left join loads on loads.load_id = load_of(scored.row_id)
order by source_row
