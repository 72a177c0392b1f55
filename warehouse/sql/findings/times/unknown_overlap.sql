-- Records with dates alone are laid end to end, so two units' may seem to miss each other.
with on_spared as (
    select
        row_id, asset_key, equipment_key, scored.unit, spare_units, logged_us, end_us - start_us as length_us,
        greatest(end_us, epoch_us(ended_at), logged_us + whole_us(24)) as latest_us
    from scored
    join (from equipment where spare_units > 0 and function is not null) using (equipment_key)
    join (select row_id, ended_at from maintenance_rows where is_start_date_only) using (row_id)
    where score <> 'no_test' and not is_down and not is_open and scored.unit is not null and length_us > 0
),

met as (
    select
        later.row_id,
        least(later.length_us, sum(earlier.length_us), max(earlier.latest_us) - later.logged_us) as most_us
    from on_spared as later
    join on_spared as earlier
        on earlier.asset_key = later.asset_key and earlier.equipment_key = later.equipment_key
        and earlier.unit <> later.unit and earlier.latest_us > later.logged_us
        and earlier.logged_us <= later.logged_us and (earlier.logged_us < later.logged_us or earlier.unit < later.unit)
    group by later.row_id, later.length_us, later.logged_us, later.spare_units
    having count(distinct earlier.unit) >= later.spare_units
)

select row_id, hours(most_us - coalesce(counted_us, 0)) as hours_at_stake
from met
left join (select row_id, sum(end_us - start_us) as counted_us from exhaustions group by row_id) using (row_id)
where hours_at_stake > 0
