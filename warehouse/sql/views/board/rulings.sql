select
    rulings_rows.* replace (
        coalesce(assets.asset, rulings_rows.asset) as asset, coalesce(loads.source, rulings_rows.source) as source
    ),
    case
        when matches is null then 'unknown_record'
        when matches > 1 then 'ambiguous'
        when rulings_rows.row_id in (select ruling_row_id from internal.standing_rulings) then 'current'
        else 'superseded'
    end as standing,
    rulings_rows.row_id in (select ruling_row_id from internal.changed_rulings) as has_changed_record,
    decided_by not in (select name from internal.non_members) as is_by_member,
    sighting.run_id
from internal.rulings_rows
join internal.ruling_sightings as sighting using (fingerprint)
left join internal.ruling_targets as target on target.ruling_row_id = rulings_rows.row_id
left join internal.scored on scored.row_id = case when matches = 1 then target.row_id end
left join internal.assets using (asset_key)
left join internal.loads on loads.load_id = scored.row_id >> 32
order by source_row
