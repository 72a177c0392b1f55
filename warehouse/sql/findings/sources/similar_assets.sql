-- With no register, each spelling is one more asset, up for all the hours in which it has no record.
-- Punctuation counts only between digits, where a dot stands for it: 1-23 is not 12-3.
with spellings as (
    select
        asset_key, asset,
        regexp_replace(
            regexp_replace(regexp_replace(replace(name, '·', ' '), '(\d)[^\pL\d]+(\d)', '\1·\2', 'g'), '[^\pL\d·]|[함호]$', '', 'g'),
            '(^|\D)0+(\d)', '\1\2', 'g'
        ) as likeness
    from (
        select *, regexp_replace(lower(asset), '^(hm[acn]?z?s|us[ns]?s|uscgc|roks|m[./]?v)\.?\s', '') as name from assets
    ), settings
    where not has_register
)

select
    list('"' || asset || '"' order by asset) as names, min(asset_key) as asset_key, count(*)::varchar as facts,
    (select max(down_hours / greatest(assets - 1, 1)) from asset_worth) * (count(*) - 1) as hours_at_stake,
    (select max(usage_each) from asset_worth) * (count(*) - 1) as usage_at_stake
from spellings
group by likeness
having count(*) > 1
