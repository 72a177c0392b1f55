-- One row per asset, type or fleet that a finding may name. A pool that only repeats another row is left out.
select
    subjects.*,
    case subjects.level when 'fleet' then 'the fleet' when 'type' then 'type ' || subjects.type else subjects.asset end
        as subject
from subjects
join subjects as fleet on fleet.level = 'fleet' and fleet.period_key = subjects.period_key
where subjects.is_shown and case subjects.level
    when 'asset' then true
    when 'type' then subjects.assets > 1 and subjects.assets < fleet.assets
    when 'fleet' then subjects.assets > 1
end
