select named_rows.*, version, case when named_rows.is_repeated then 'superseded' else 'current' end as standing
from internal.named_rows
join internal.present_versions using (row_id)
left join internal.repeats using (row_id)
where is_record and (not named_rows.is_repeated or is_different)
union all by name
select
    retired_rows.* replace (
        coalesce(record_id, 'R-' || right(lpad(hex(xor(fingerprint, salt)), 16, '0'), 12)) as record_id,
        coalesce(assets.asset, retired_rows.asset) as asset
    ),
    lower(lpad(hex(fingerprint), 16, '0')) as version,
    case when is_removed then 'removed' else 'superseded' end as standing
from internal.retired_rows
left join internal.asset_names on asset_names.name = retired_rows.asset
left join internal.assets using (asset_key)
