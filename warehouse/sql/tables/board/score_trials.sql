-- builds: view
-- key: period_key, row_id, new_score
-- One row per period, record and other score that would change the down time.
with choices as (
    select
        list_max(down_scores) as down_score,
        case when list_contains(down_scores, 'F3') then 'non_failure' else 'F3' end as up_score
    from settings
),

trials as (
    select
        period_key, asset_key, row_id, score, rule,
        case status when 1 then down_score when 2 then up_score else 'no_test' end as new_score,
        case status when 1 then if_down_us when 2 then if_up_us else if_dropped_us end as change_us
    from record_effects
    cross join choices
    cross join (values (1), (2), (3)) as statuses(status)
    where change_us <> 0 and (status < 3 or if_dropped_us <> if_up_us)
)

select
    trials.*,
    hours(change_us) as down_hours_change,
    (fleet.up_us - change_us) / fleet.known_us as new_ao,
    hours(fleet.spare_us - change_us) as new_margin_hours,
    (own.up_us - change_us) / own.known_us as new_asset_ao,
    ((fleet.spare_us >= 0) <> (fleet.spare_us >= change_us)) is true as is_reversal,
    ((own.spare_us >= 0) <> (own.spare_us >= change_us)) is true as is_asset_reversal
from trials
join (select * from margins where level = 'fleet') as fleet using (period_key)
join margins as own on own.period_key = trials.period_key and own.asset_key = trials.asset_key
