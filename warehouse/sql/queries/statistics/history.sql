-- name: lengths
-- One row per outage of an asset in the periods that serve as history.
select hours(down_us) as hours
from outages
where equipment_key = 0 and down_us > 0 and list_contains($period_keys::integer[], period_key)

-- name: stored
select hours from past_outages

-- name: stored_periods
select period_key from history_periods

-- name: is_due
-- Whether a period that needs the history has begun.
select exists (from periods where end_us > start_us and not list_contains($period_keys::integer[], period_key))
