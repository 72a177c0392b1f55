-- builds: public view
-- key: source, asset, record_id, version, source_file, source_row, run_id
select named_rows.*, version, case when named_rows.is_repeated then 'superseded' else 'current' end as standing
from named_rows
join present_versions using (row_id)
left join repeats using (row_id)
where is_record and (not named_rows.is_repeated or is_different)
union all by name
select
    retired_rows.* replace (
        coalesce(record_id, made_id(fingerprint, salt)) as record_id,
        coalesce(assets.asset, retired_rows.asset) as asset
    ),
    version_of(fingerprint) as version,
    case when is_removed then 'removed' else 'superseded' end as standing
from retired_rows
left join asset_names on asset_names.name = retired_rows.asset
left join assets using (asset_key)
