-- name: versions
from stored.main.record_versions where record_id = $record_id and asset = $asset and source = $source
order by standing = 'current', run_id

-- name: event
from stored.main.events where record_id = $record_id and asset = $asset and source = $source

-- name: row_id
select row_id from records where record_id = $record_id and asset = $asset and source = $source

-- name: rulings
from stored.main.rulings where record_id = $record_id and asset = $asset and source = $source order by decided_on, source_row

-- name: rescorings
select period, new_score, down_hours_change, new_ao, new_margin_hours, new_asset_ao, is_reversal, is_asset_reversal
from score_trials
join periods using (period_key)
where row_id = ?
order by period_key, new_score
