-- builds: table
-- key: asset_key, start_us
-- One row per stretch of an asset's neutral time. Stretches do not overlap.
with trimmed as (
    select
        asset_key,
        greatest(start_us, max(end_us) over (
            partition by asset_key order by start_us, end_us rows between unbounded preceding and 1 preceding
        )) as start_us,
        end_us
    from operating_spans
    where is_neutral and run_us is null
)

select * from trimmed where end_us > start_us
