-- builds: table
-- key: ruling_row_id
-- One row per ruling that names at least one record. It applies only if it names exactly one.
select rulings_rows.row_id as ruling_row_id, min(records.row_id) as row_id, count(*) as matches
from rulings_rows
left join asset_names on asset_names.name = rulings_rows.asset
join records
    on records.record_id = rulings_rows.record_id
    and (rulings_rows.asset is null or records.asset_key = asset_names.asset_key)
    and (rulings_rows.source is null or lower(records.source) = lower(rulings_rows.source))
group by all
