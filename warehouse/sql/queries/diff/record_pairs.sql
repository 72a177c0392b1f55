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
    case when change is not null then concat_ws(
        '; ',
        case
            when earlier.score <> later.score then earlier.score || ' to ' || later.score
            else coalesce(later.score, earlier.score)
        end || case
            when earlier.score = later.score and earlier.is_down <> later.is_down
                then if(later.is_down, ', now down', ', no longer down')
            else ''
        end,
        case when earlier.length <> later.length then earlier.length || ' to ' || later.length end,
        case when change = 'ruling' then coalesce(later.grounds, 'the ruling was taken back') end,
        case when change = 'rule' then concat(
            coalesce('rule ' || later.rule, 'no rule'),
            case when earlier.rule is distinct from later.rule then ', was ' || coalesce(earlier.rule, 'none') end
        ) end
    ) end as detail
from earlier_records as earlier
full join later_records as later using (source, asset, record_id)
