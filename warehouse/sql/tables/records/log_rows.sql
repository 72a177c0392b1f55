-- builds: view
-- key: row_id
-- One row per accepted row of any log, with what identifies it. An unknown asset has no key.
with any_rows as not materialized (
    select
        row_id, load_id, source_sheet, source_row, fingerprint, asset, record_id, event, pair_key, started_at,
        ended_at,
        coalesce(
            hours(epoch_us(ended_at) - epoch_us(started_at)),
            repair_hours + delay_hours, repair_hours, delay_hours
        ) as length_hours,
        hash(kind, equipment, status, code, judged_score) as state_digest,
        null as running_unit
    from maintenance_rows
    union all
    select
        row_id, load_id, source_sheet, source_row, fingerprint, asset, record_id, event,
        concat(plain_name(equipment), chr(31), pair_key, chr(31) || running_unit), started_at, ended_at,
        coalesce(hours, hours(epoch_us(ended_at) - epoch_us(started_at)), meter),
        hash(state), running_unit
    from (select *, if(corrected('operating_units'), plain_name(unit), null) as running_unit from operating_rows)
    union all
    -- A register has one record per asset.
    select
        row_id, load_id, source_sheet, source_row, fingerprint, asset, '', null, null, in_service, retired,
        hours(epoch_us(retired) - epoch_us(in_service)), null, null
    from assets_rows
)

select
    any_rows.*,
    asset_names.asset_key,
    loads.* exclude (load_id, sha256, mapping_hash, rows_read, rows_rejected, refusal, refusal_code, refusal_parameters)
from any_rows
join loads using (load_id)
left join asset_names on asset_names.name = any_rows.asset
