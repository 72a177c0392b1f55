-- builds: table
-- key: doubt_id
-- One row per doubt, in words, with its place in the order of dearness. Those that hold a result come first.
with holding as (
    select doubt_id, bool_or(level = 'fleet') as holds_fleet from holds join tallies using (tally_id) group by doubt_id
)

select
    raised_doubts.*, life_unit as unit, only_requirement as requirement,
    period, asset, message, advice, holding.holds_fleet is not null as is_holding,
    holding.holds_fleet is true as holds_fleet,
    row_number() over (
        order by is_holding desc, holding.holds_fleet desc, hours_at_stake desc nulls first,
            failures_at_stake desc nulls first, usage_at_stake desc, doubt_id
    ) as place
from raised_doubts
join doubt_words using (code, parameters)
join periods using (period_key)
left join assets using (asset_key)
left join holding using (doubt_id)
