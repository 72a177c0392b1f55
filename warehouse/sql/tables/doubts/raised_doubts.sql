-- builds: table
-- key: doubt_id
-- One row per doubt: its stakes together, told by the dearest, and whether the board has accepted it as it stands.
with gathered as (
    select
        doubt_id, code, period_key,
        if(count(asset_key) = count(*) and min(asset_key) = max(asset_key), min(asset_key), null) as asset_key,
        count(*) as findings, md5(sum(fact)::varchar) as facts,
        if(count(columns('_at_stake$')) = count(*), fsum(columns('_at_stake$')), null) as '\0',
        first(stake_id order by hours_at_stake desc nulls first, failures_at_stake desc, usage_at_stake desc, stake_id)
            as stake_id
    from period_stakes
    group by doubt_id, code, period_key
)

select
    gathered.*, dearest.parameters, dearest.record_id, dearest.source_file, dearest.source_sheet, dearest.source_row,
    dearest.life_unit, dearest.only_requirement,
    accepted_by, accepted_reason, accepted_at, accepted_by is null as is_open,
    accepted_by is null and gathered.doubt_id in (select doubt_id from acceptances) as has_lapsed
from gathered
join period_stakes as dearest using (stake_id)
left join acceptances on acceptances.doubt_id = gathered.doubt_id and acceptances.facts = gathered.facts
