-- One row per asset on the timeline: those with the lowest Ao, as many as their records leave room for.
with ranked as (
    select asset_key, asset, ao, records, row_number() over (order by ao nulls last, failures desc, asset) as place
    from measures
    where level = 'asset' and period_key = $period_key and total_hours + neutral_hours > 0
    order by place
    limit $most_assets
)

select ranked.*, start_us, end_us
from ranked
join period_assets using (asset_key)
where period_key = $period_key
qualify place = 1 or sum(records) over (order by place) <= $most_records
