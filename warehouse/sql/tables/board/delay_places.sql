-- builds: view
-- key: row_id
-- One row per log row that says where its delay was spent.
select
    row_id,
    coalesce(onboard_delay_hours, 0) * hour_us() as onboard_us,
    coalesce(shipyard_delay_hours, 0) * hour_us() as shipyard_us,
    coalesce(vendor_delay_hours, 0) * hour_us() as vendor_us,
    onboard_us + shipyard_us + vendor_us as placed_us
from maintenance_rows
where placed_us > 0
