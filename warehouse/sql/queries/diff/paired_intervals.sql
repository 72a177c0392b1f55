-- One row per interval of either of two evaluations, with its asset as a lane and its record as a pair.
with intervals as (
    select earlier_intervals.*, false as is_later, pair_id, change is not null as is_changed
    from earlier_intervals
    left join record_pairs on earlier_row_id = row_id
    union all
    select later_intervals.*, true, pair_id, change is not null
    from later_intervals
    left join record_pairs on later_row_id = row_id
),

-- A day's untimed records cover the same hours in any order. With the changed ones last, the others stay put.
placed as (
    select *, start_us as first_us from intervals where day_us is null
    union all
    select
        *,
        day_us - (end_us - start_us) + sum(end_us - start_us) over (
            partition by is_later, asset, day_us order by is_changed, start_us rows unbounded preceding
        )::bigint
    from intervals
    where day_us is not null
)

select
    lane,
    least(greatest(first_us, from_us), to_us) as first_us,
    least(greatest(placed.first_us + (end_us - start_us), from_us), to_us) as last_us,
    is_later, is_changed, coalesce(pair_id, 0) as pair_id,
    role = 'down' as is_down, role = 'neutral' as is_neutral, role = 'service' as is_service
from placed
join (select asset, row_number() over () as lane from (select distinct asset from intervals)) using (asset)
order by lane, start_us, end_us, row_id
