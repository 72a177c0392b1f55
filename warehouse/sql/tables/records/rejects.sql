-- builds: table
-- key: load_id, source_file, source_sheet, source_row, field, reason
-- One row per refused cell or file, with the asset and the time that it may belong to. No asset means all.
with from_reading as (
    select
        load_id, source_sheet, source_row, field, value, code, parameters, reason,
        record_id, asset, started_at, ended_at
    from read_rejects
),

from_unknown_assets as (
    select
        load_id, source_sheet, source_row, 'asset', asset, 'unknown_asset', '{}', english('unknown_asset', 1),
        record_id, asset, started_at,
        coalesce(ended_at, case when log_table = 'maintenance' then
            make_timestamptz(epoch_us(started_at) + whole_us(length_hours))
        end)
    from log_rows
    where asset_key is null
),

from_orphans as (
    select
        load_id, source_sheet, source_row, 'event', event, 'end_without_start', '{}', english('end_without_start', 1),
        record_id, asset, null, started_at
    from log_rows
    semi join (select row_id from pairings where role = 'orphan') using (row_id)
),

refused_rows as (
    select refused.*, loads.source_file, loads.source, loads.log_table, loads.run_id, asset_names.asset_key
    from (
        select * from from_reading union all select * from from_unknown_assets union all select * from from_orphans
    ) as refused
    join loads using (load_id)
    left join asset_names on asset_names.name = refused.asset
),

-- A row that came again, mended, in a later run casts no more doubt.
mended as (
    select distinct refused_rows.load_id, refused_rows.source_sheet, refused_rows.source_row
    from refused_rows
    join log_rows using (source, asset_key, record_id)
    where log_rows.run_id > refused_rows.run_id and log_rows.layout = 'records'
)

select
    refused_rows.load_id, source_file, refused_rows.source_sheet, refused_rows.source_row, field, value,
    code, parameters, reason, asset, record_id,
    case
        when log_table in ('rulings', 'assets') then asset_key
        -- Without a register an unknown name is just another asset; with one it may be any, mistyped.
        when asset is not null and not settings.has_register then coalesce(asset_key, -1)
        else asset_key
    end as asset_key,
    case when started_at is null or log_table in ('rulings', 'assets') then -forever()
        else least(epoch_us(started_at), epoch_us(ended_at))
    end as start_us,
    case when ended_at is null or log_table in ('rulings', 'assets') then forever()
        -- An outage over the new year may have its end dated in the old one. The reader has put the two in order.
        when code = 'end_before_start' and epoch_us(ended_at) - epoch_us(started_at) > 183 * day_us()
            and corrected('doubts_hold')
            then greatest(epoch_us(ended_at), epoch_us(started_at + interval 1 year))
        else greatest(epoch_us(started_at), epoch_us(ended_at))
    end as end_us,
    false as is_file,
    mended.load_id is not null as is_mended
from refused_rows
cross join settings
left join mended
    on mended.load_id = refused_rows.load_id
    and mended.source_sheet is not distinct from refused_rows.source_sheet
    and mended.source_row = refused_rows.source_row
union all by name
select *, true as is_file, false as is_mended
from (
    select source_file, code, parameters, reason from refused_files
    union
    select source_file, refusal_code, refusal_parameters, refusal from loads where refusal is not null
)
