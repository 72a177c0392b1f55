-- builds: table
-- key: tally_id, doubt_id
-- One row per asset, type or fleet and open doubt: what it has at stake there. NULL is no price.
with open_stakes as (
    select period_stakes.*, type
    from period_stakes
    semi join (from raised_doubts where is_open) using (doubt_id)
    left join assets using (asset_key)
),

pools as (
    select tally_id, level, period_key, asset_key, type from tallies
),

reaching as (
    select tally_id, open_stakes.* from open_stakes join pools using (period_key, asset_key)
    union all
    select tally_id, open_stakes.* from open_stakes join pools using (period_key, type) where level = 'type'
    union all
    select tally_id, open_stakes.* from open_stakes join (from pools where level = 'fleet') using (period_key)
    where open_stakes.asset_key is not null
    union all
    select tally_id, open_stakes.* from (from open_stakes where asset_key is null) as open_stakes join pools using (period_key)
)

select
    tally_id, doubt_id, code, life_unit, only_requirement,
    if(count(columns('_at_stake$')) = count(*), fsum(columns('_at_stake$')), null) as '\0'
from reaching
group by tally_id, doubt_id, code, life_unit, only_requirement
