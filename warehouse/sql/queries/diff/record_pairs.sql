-- One row per record of either of two evaluations, and what happened to it between them.
select
    row_number() over () as pair_id, earlier.row_id as earlier_row_id, later.row_id as later_row_id,
    source, asset, record_id,
    coalesce(later.equipment, earlier.equipment) as equipment,
    coalesce(later.function, earlier.function) as function,
    coalesce(later.cause, earlier.cause) as cause,
    coalesce(later.rule, earlier.rule) as rule,
    case
        when earlier.row_id is null then 'record_added'
        when later.row_id is null then 'record_removed'
        when earlier.ruling is distinct from later.ruling then 'ruling'
        when earlier.version <> later.version then 'record_changed'
        when earlier.score <> later.score or earlier.is_down <> later.is_down then 'rule'
    end as change,
    case when change is not null then {
        'old_score': earlier.score, 'score': later.score, 'was_down': earlier.is_down, 'is_down': later.is_down,
        'old_length': earlier.length, 'length': later.length, 'old_rule': earlier.rule, 'rule': later.rule,
        'grounds': later.grounds
    } end as detail
from earlier_records as earlier
full join later_records as later using (source, asset, record_id)
