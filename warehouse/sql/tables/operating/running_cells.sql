-- builds: table
-- key: asset_key, equipment_key, cell_us
-- One row per asset or equipment and cell with logged hours. A total is spread evenly over the up time
-- of its span, and cannot exceed it. Units run side by side: of totals that overlap, the longest-running unit's count.
with of_several_units as (
    select asset_key, equipment_key from running_spans group by all having min(unit) <> max(unit)
),

-- True intervals are trimmed already, whatever their units, so together they are like one more unit.
edges as (
    select
        row_id, asset_key, equipment_key, start_us, if(run_us is null, null, unit) as unit,
        start_us >= max(end_us) over (
            partition by asset_key, equipment_key order by start_us, row_id
            rows between unbounded preceding and 1 preceding
        ) as is_apart
    from running_spans
    semi join of_several_units using (asset_key, equipment_key)
    where end_us > start_us and not is_neutral
),

overlapping as (
    select
        row_id, equipment_key, unit,
        count(*) filter (is_apart) over (partition by asset_key, equipment_key order by start_us, row_id) as stretch
    from edges
),

spread as (
    select
        span_cells.asset_key, equipment_key, cell_us, is_neutral, stretch, overlapping.unit,
        case
            when run_us is null or run_us >= span_totals.up_us then span_cells.up_us
            -- Rounding the running sum makes the shares add up to exactly the total.
            when corrected('whole_totals') then (
                round(sum(span_cells.up_us) over in_order * (run_us / span_totals.up_us))
                - round((sum(span_cells.up_us) over in_order - span_cells.up_us) * (run_us / span_totals.up_us))
            )::bigint
            else round(span_cells.up_us * (run_us / span_totals.up_us))::bigint
        end as share_us
    from (from span_cells where life_unit = 'hours') as span_cells
    join span_totals using (row_id, equipment_key)
    left join overlapping using (row_id, equipment_key)
    window in_order as (partition by row_id, equipment_key order by cell_us)
),

longest as (
    select asset_key, equipment_key, cell_us, is_neutral, max(unit_us) as share_us
    from (select * exclude (share_us), sum(share_us) as unit_us from spread group by all)
    group by asset_key, equipment_key, cell_us, is_neutral, stretch
)

select
    asset_key, equipment_key, cell_us,
    coalesce(sum(share_us) filter (not is_neutral), 0)::bigint as operating_us,
    coalesce(sum(share_us) filter (is_neutral), 0)::bigint as neutral_us
from longest
group by all
