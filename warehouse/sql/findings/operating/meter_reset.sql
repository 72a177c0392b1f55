-- A meter that falls back among its own earlier readings may have been misread, and those hours count twice.
-- One that starts afresh hides nothing, unless it then leaps back to where it was.
with falls as (
    select
        row_id, meter, lag(meter) over in_order as before,
        min(meter) over (in_order rows between unbounded preceding and 1 preceding) as lowest,
        max(leap) over (in_order rows between 1 following and unbounded following) as leap
    from (
        select
            *,
            hours(read_us - lag(read_us) over in_order) as elapsed,
            if(meter - lag(meter) over in_order > elapsed, elapsed, 0) as leap
        from meter_readings
        where not is_misread
        window in_order as (partition by source, asset_key, equipment_key, unit order by read_us, meter)
    )
    window in_order as (partition by source, asset_key, equipment_key, unit order by read_us, meter)
),

resets as (
    select row_id, asset_key, before - meter as hours, if(meter > lowest, hours, least(hours, coalesce(leap, 0))) as usage
    from falls
    join (from operating_spans where run_us < 0) using (row_id)
)

select hours, null as wording, row_id, usage as usage_at_stake from resets
union all
select out_by_hours, 'misread', row_id, 0 from meter_readings where is_misread and hours is null
