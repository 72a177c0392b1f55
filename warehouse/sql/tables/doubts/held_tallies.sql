-- builds: table
-- key: tally_id
-- One row per asset, type or fleet that open doubts reach: the down time at stake, and what holds it.
with kinds as (
    select tally_id, code, count(distinct doubt_id) as count, bool_or(is_whole_ao) as holds_ao from holds group by all
),

held as (
    select
        tally_id, list({'code': code, 'count': count} order by code) as doubt_reasons, sum(count) as holding_doubts,
        bool_or(holds_ao) as is_ao_held
    from kinds
    group by tally_id
),

staked as (
    select tally_id, count(at_stake) = count(*) as has_price, fsum(at_stake) as hours_at_stake
    from (select tally_id, if(only_requirement is null, hours_at_stake, 0) as at_stake from tally_stakes)
    group by tally_id
)

select staked.*, held.* exclude (tally_id), period_key, level, asset_key
from staked
join tallies using (tally_id)
left join held using (tally_id)
