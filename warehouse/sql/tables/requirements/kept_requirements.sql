-- builds: view
-- key: tally_id
-- One row per tally that has requirements: their results, in the form in which an evaluation keeps them.
select
    tally_id,
    list({
        'requirement': requirement, 'measure': measure, 'unit': unit, 'required': required, 'estimate': estimate,
        'bound': bound, 'verdict': verdict, 'is_provisional': is_provisional
    } order by requirement_key) as requirements
from verdicts
group by tally_id
