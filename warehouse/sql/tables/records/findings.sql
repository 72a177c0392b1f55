-- builds: table
-- key: code, period, asset, row_id, source_file, source_row, message
-- One row per finding, with where it is.
with places as (
    select row_id, record_id, asset, source_file, source_sheet, source_row
    from named_rows
    semi join raised using (row_id)
    union all by name
    select row_id, record_id, coalesce(assets.asset, others.asset) as asset, source_file, source_sheet, source_row
    from (
        select row_id, load_id, record_id, asset, source_sheet, source_row from operating_rows
        union all
        select row_id, load_id, null, asset, source_sheet, source_row from assets_rows
        union all
        select row_id, load_id, record_id, asset, source_sheet, source_row from rulings_rows
    ) as others
    semi join raised using (row_id)
    join loads using (load_id)
    left join asset_names on asset_names.name = others.asset
    left join assets using (asset_key)
)

select
    code, parameters, message, period, coalesce(assets.asset, places.asset) as asset, record_id,
    coalesce(raised.source_file, places.source_file) as source_file, source_sheet,
    coalesce(raised.source_row, places.source_row) as source_row, row_id, stands_for
from raised
left join places using (row_id)
left join periods using (period_key)
left join assets using (asset_key)
order by code, source_file, source_sheet, source_row, period, asset, message
