-- One row per row of a file's old version that its new version does not have.
with new_rows as not materialized (
    select plain_name(asset) as asset, record_id, fingerprint from {rows} where load_id = $new
),

missing as (
    select old_rows.*
    from (
        select row_id, plain_name(asset) as asset, record_id, fingerprint
        from {rows} where load_id = $old
    ) as old_rows
    anti join new_rows using (asset, fingerprint)
)

select
    row_id,
    not exists (
        select 1 from new_rows where new_rows.asset = missing.asset and new_rows.record_id = missing.record_id
    ) as is_removed
from missing
