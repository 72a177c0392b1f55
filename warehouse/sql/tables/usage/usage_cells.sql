-- builds: table
-- key: asset_key, equipment_key, life_unit, cell_us
-- One row per asset or equipment, life unit and cell. An amount is spread evenly over the up time of its span,
-- or over all its test time if it has none.
with weighed as (
    select
        asset_key, equipment_key, life_unit, cell_us,
        amount * if(
            sum(up_us) over span > 0, up_us / sum(up_us) over span, down_us / sum(down_us) over span
        ) as share
    from span_cells
    join counted_usage using (row_id, life_unit, asset_key, equipment_key)
    window span as (partition by row_id, life_unit, equipment_key)
)

select asset_key, equipment_key, life_unit, cell_us, fsum(share) as amount from weighed group by all
