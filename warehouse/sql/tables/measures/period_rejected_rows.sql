-- builds: table
-- key: period_key, asset_key
-- One row per period and asset that rejected rows may belong to. No asset means all of them.
select period_key, asset_key, count(distinct (load_id, source_sheet, source_row)) as rejected_rows
from rejects
join periods
    on rejects.start_us < periods.end_us and (rejects.end_us > periods.start_us or rejects.start_us >= periods.start_us)
where not is_file and not is_mended
group by all
