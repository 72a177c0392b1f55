-- builds: table
-- key: asset_key, equipment_key, cell_us
-- One row per asset or equipment and cell with logged hours. A total is spread evenly over the up time
-- of its span, and cannot exceed it.
with spread as (
    select
        span_cells.asset_key, equipment_key, cell_us, is_neutral,
        case
            when run_us is null or run_us >= span_totals.up_us then span_cells.up_us
            else round(span_cells.up_us * (run_us / span_totals.up_us))::bigint
        end as share_us
    from span_cells
    join span_totals using (row_id, equipment_key)
)

select
    asset_key, equipment_key, cell_us,
    coalesce(sum(share_us) filter (not is_neutral), 0)::bigint as operating_us,
    coalesce(sum(share_us) filter (is_neutral), 0)::bigint as neutral_us
from spread
group by all
