-- One row per record that a period's report lists: the longest of its failures, and of its other records.
with in_period as (
    select
        row_id,
        is_failure and logged_us >= served.start_us as is_counted,
        -- Those that a board must see come first. The row's id only breaks ties.
        (
            ((is_down::integer + 2 * (score = 'unscored')::integer)::hugeint << 61) + (scored.end_us - scored.start_us)
        ) * (1::hugeint << 62) - row_id as weight
    from scored
    join period_assets as served using (asset_key)
    where period_key = $period_key and logged_us < served.end_us
        and (logged_us >= served.start_us or (is_down and scored.end_us > served.start_us))
),

lists as (
    select is_counted, count(*) as records, arg_max(row_id, weight, $most) as row_ids from in_period group by is_counted
)

-- The failures come first, and the other records have what room they leave.
select
    is_counted, records,
    unnest(row_ids[:if(is_counted, $most, greatest($most - failures, $fewest))]) as row_id
from lists, (select coalesce(max(records) filter (is_counted), 0) as failures from lists)
