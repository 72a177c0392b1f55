-- builds: view
-- key: subject_id
-- One row per asset, type or fleet that a finding may name. A pool that only repeats another row is left out.
select
    subjects.*,
    {
        'code': 'subject_name',
        'parameters': {'wording': subjects.level, 'name': if(subjects.level = 'type', subjects.type, subjects.asset)}
    } as subject
from subjects
join subjects as fleet on fleet.level = 'fleet' and fleet.period_key = subjects.period_key
where subjects.is_shown and case subjects.level
    when 'asset' then true
    when 'type' then subjects.assets > 1 and subjects.assets < fleet.assets
    when 'fleet' then subjects.assets > 1
end
