-- One row per subject and its counterpart in an earlier period that does not overlap. A fleet or type has every
-- such period; the other levels have the latest only.
with pairs as (
    select
        later.period_key, earlier.period_key as earlier_key,
        row_number() over (partition by later.period_key order by earlier.end_us desc, earlier.start_us desc, earlier_key)
            = 1 as is_latest
    from periods as later
    join periods as earlier on earlier.end_us <= later.start_us
    where earlier.end_us > earlier.start_us and later.end_us > later.start_us
),

wanted as (
    select subjects.*, earlier_key
    from subjects
    join pairs using (period_key)
    where is_shown and (is_latest or level in ('fleet', 'type'))
)

select
    wanted.subject_id, earlier.subject_id as earlier_id,
    dense_rank() over (order by wanted.period_key, earlier_key, wanted.level) as family
from wanted
join subjects as earlier
    on earlier.period_key = earlier_key and earlier.level = wanted.level
    and earlier.type is not distinct from wanted.type
    and earlier.asset_key is not distinct from wanted.asset_key
    and earlier.equipment_key is not distinct from wanted.equipment_key
order by all
