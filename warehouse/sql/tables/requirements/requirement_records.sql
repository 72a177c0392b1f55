-- builds: view
-- key: requirement_key, row_id
-- One row per requirement and record within its narrowing, and whether the record's score counts. An unscored record
-- always does. One that does not say whether it is within, as by naming no equipment, is not `is_within`.
with paired as (
    select
        requirement_key, measure, form, only_equipment_key, scored.*,
        score = 'unscored' or coalesce(list_contains(scores, score), counts_all_records or is_failure) as is_counted,
        (only_equipment_key is null or nullif(equipment_key, 0) = only_equipment_key)
            and (only_function is null or if(equipment.is_listed, coalesce(plain_name(function), ''), null) = only_function)
            and (only_level is null or plain_name(maintenance_level) = only_level) as is_named,
        not is_open and not is_instant as is_closed,
        hours(scored.end_us - work_us) as work_hours,
        case
            when form = 'between' then 0
            when form = 'ratio' then coalesce(
                -- No labour for hours of work is how some systems export a blank.
                if(repair_hours > 0, nullif(labour_hours, 0), labour_hours),
                if(is_closed, nullif(crew_size * work_hours, 0), null)
            )
            when not is_closed then null
            when measure <> 'mean_delay_hours' then if(has_blank_repair, null, work_hours)
            -- A record that is silent about delay has not said that there was none.
            when work_us > scored.start_us or delay_hours is not null or (ended_at is not null and repair_hours is not null)
                then hours(work_us - scored.start_us)
        end as value_hours
    from (from scopes where not is_tallied) as scopes
    cross join scored
    join (select asset_key, type from assets) using (asset_key)
    join (select equipment_key, function, is_listed from equipment) as equipment using (equipment_key)
    join (
        select row_id, maintenance_level, labour_hours, crew_size, delay_hours, repair_hours, ended_at from maintenance_rows
    ) using (row_id)
    where score <> 'no_test' and (stated_type is null or type = only_type)
        and (only_charge is null or plain_name(charge) = only_charge or score = 'unscored')
)

select * exclude (is_named), is_named is true as is_within from paired where is_named is not false
