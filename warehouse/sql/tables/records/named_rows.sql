-- builds: view
-- key: row_id
-- One row per maintenance row of a known asset, current or not, with standard names and an id.
select
    maintenance_rows.* replace (
        coalesce(record_id, made_id(fingerprint, assets.salt))
            || case when repeats.copy > 1 then '#' || repeats.copy else '' end as record_id,
        assets.asset as asset,
        equipment.equipment as equipment,
        coalesce(pairings.ended_at, maintenance_rows.ended_at) as ended_at
    ),
    assets.asset_key,
    equipment.equipment_key,
    assets.type as asset_type,
    equipment.function,
    equipment.is_listed,
    equipment.spare_units > 0 as is_redundant,
    loads.source,
    loads.source_file,
    loads.run_id,
    coalesce(repeats.is_repeated, false) as is_repeated,
    coalesce(pairings.role, 'start') = 'start' as is_record
from maintenance_rows
join loads using (load_id)
join asset_names on asset_names.name = maintenance_rows.asset
join assets on assets.asset_key = asset_names.asset_key
left join equipment_names on equipment_names.name = maintenance_rows.equipment
join equipment on equipment.equipment_key = coalesce(equipment_names.equipment_key, 0)
left join repeats on repeats.row_id = maintenance_rows.row_id
left join pairings on pairings.row_id = maintenance_rows.row_id
