-- One row per period and asset: the records that a rule that misses a word could have scored worse.
-- A harsh rule may miss those that come after it. Any rule may take those that it should have passed on.
with tested as (
    select row_id, rule_key, ({matches}) as is_match, ({would_match}) as would_match from matched_records
),

judged as (
    select
        row_id,
        is_match or list_contains(down_scores, rules.score) as may_fail,
        is_match or coalesce(rules.down, list_contains(down_scores, rules.score)) as may_be_down
    from tested, settings, (from rules where rule_key = $rule_key) as rules
    where is_match <> would_match and coalesce(tested.rule_key, $rule_key) >= $rule_key
)

select
    period_key, asset_key,
    hours(sum(if(may_be_down and not is_down, least(scored.end_us, served.end_us) - greatest(scored.start_us, served.start_us), 0)))
        as hours_at_stake,
    count(*) filter (may_fail and not is_failure and logged_us >= served.start_us) as failures_at_stake
from judged
join scored using (row_id)
anti join standing_rulings using (row_id)
join period_assets as served using (asset_key)
where scored.start_us < served.end_us and scored.end_us >= served.start_us
group by all
having hours_at_stake > 0 or failures_at_stake > 0
