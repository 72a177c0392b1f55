select row_id, if(is_down, hours(scored.end_us - scored.start_us), 0) as hours_at_stake, is_failure::integer as failures_at_stake
from scored
join assets using (asset_key)
where (logged_us < assets.start_us or logged_us >= assets.end_us) and score <> 'no_test'
    and (select bool_or(start_us > -forever() or end_us < forever()) from assets)
