-- builds: view
-- key: tally_id, period_key, asset_key, equipment_key
-- One row per tally, and per period, asset and equipment: the measures and the verdict.
with bounded as not materialized (
    from tallies join bounds using (tally_id)
    union all by name
    select 'equipment' as level, asset_tallies.*, ao_lower, mtbf_lower_hours
    from asset_tallies
    join subjects using (period_key, asset_key, equipment_key)
    join subject_bounds using (subject_id)
    where equipment_key > 0
),

judged as not materialized (
    select
        tallies.* exclude (ao_lower), settings.*, ao_lower as any_ao_lower, periods.period,
        periods.end_us < periods.planned_end_us as is_running,
        unread.refused_files, has_price, hours_at_stake, doubt_reasons, holding_doubts, is_ao_held,
        refused_files = 0 and not exists (from loads where log_table = 'maintenance') as has_no_log,
        total_us - down_us as up_us,
        operating_us > 0 or not corrected('unlogged_operation') as has_operated,
        total_us > 0 and instants = 0 and has_durations as is_measurable,
        -- Whole numbers, so that exactly the requirement is met.
        up_us * required_denominator - total_us * required_numerator as surplus
    from bounded as tallies
    join periods using (period_key)
    -- An equipment shares its asset's doubts.
    left join (select coalesce(asset_key, -1 - tally_id) as held_key, * exclude (tally_id, level, asset_key) from held_tallies)
        as held on held.period_key = tallies.period_key and held_key = coalesce(asset_key, -1 - tally_id)
    cross join settings
    cross join durations
    cross join (select count(distinct source_file) as refused_files from rejects where is_file) as unread
)

select
    tally_id, level, period_key, asset_key, equipment_key, period, assets.asset, judged.type, equipment.equipment,
    equipment.function, judged.assets::bigint as assets,
    hours(total_us) as total_hours,
    hours(neutral_us) as neutral_hours,
    hours(up_us) as up_hours,
    hours(operating_us) as operating_hours,
    hours(up_us - operating_us) as standby_hours,
    hours(corrective_us) as corrective_hours,
    hours(preventive_us) as preventive_hours,
    hours(down_us - corrective_us - preventive_us) as delay_hours,
    hours(down_us) as down_hours,
    failures::bigint as failures,
    case when is_measurable then up_us / total_us end as ao,
    case when is_measurable then any_ao_lower end as ao_lower,
    required_ao,
    case
        when required_ao is null or not is_measurable then null
        when surplus < 0 then 'not_met'
        when any_ao_lower >= required_ao and rejected_rows + refused_files = 0 and (outages >= 3 or has_assumed_mdt)
            and is_ao_held is not true then 'demonstrated'
        else 'met'
    end as verdict,
    case when required_ao is not null and is_measurable then hours(surplus / required_denominator) end
        as margin_hours,
    list_filter(
        [
            {'code': 'period_running', 'count': is_running::bigint},
            {'code': 'no_maintenance_log', 'count': has_no_log::bigint},
            {'code': 'unread_files', 'count': refused_files::bigint},
            {'code': 'rejected_rows', 'count': rejected_rows::bigint},
            {'code': 'unscored_records', 'count': unscored_records::bigint},
            {'code': 'open_records', 'count': open_records::bigint}
        ],
        lambda reason: reason.count > 0
    ) as other_reasons,
    list_concat(other_reasons, doubt_reasons) as provisional_reasons,
    len(provisional_reasons) > 0 as is_provisional,
    nullif(array_to_string([english(reason['code'], reason['count']) for reason in provisional_reasons], ', '), '')
        as provisional_reason,
    case when has_price is not false then greatest(ao - coalesce(hours_at_stake, 0) / total_hours, 0 * ao) end
        as ao_at_worst,
    coalesce(holding_doubts, 0)::bigint as holding_doubts,
    confidence,
    if(period_key in (from history_periods), 'default', bound) as bound,
    case when is_measurable then (total_us - summed_us) / total_us end as ao_summed,
    case when is_measurable and has_operated then operating_us / nullif(operating_us + corrective_us, 0) end as ai,
    case when is_measurable and has_operated then operating_us / nullif(operating_us + corrective_us + preventive_us, 0) end
        as aa,
    case when has_operated then hours(operating_us) / nullif(failures, 0) end as mtbf_hours,
    case when has_operated then mtbf_lower_hours end as mtbf_lower_hours,
    hours(repair_us) / nullif(closed_failures, 0) as mttr_hours,
    hours(waiting_us) / nullif(closed_failures + blank_repair_failures, 0) as mldt_hours,
    if(blank_repair_failures > 0, mttr_hours + mldt_hours, hours(repair_us + waiting_us) / nullif(closed_failures, 0))
        as mdt_hours,
    outages::bigint as outages,
    records::bigint as records,
    corrective_records::bigint as corrective_records,
    unscored_records::bigint as unscored_records,
    open_records::bigint as open_records,
    rejected_rows::bigint as rejected_rows,
    refused_files,
    is_running,
    coalesce(has_changed, false) as has_changed_criteria,
    case when has_changed then frozen_ao when not has_changed then ao end as frozen_ao,
    case when has_changed then frozen_verdict when not has_changed then verdict end as frozen_verdict
from judged
left join assets using (asset_key)
left join equipment using (equipment_key)
left join frozen_periods using (period_key)
left join frozen_measures
    on frozen_subject = subject_of(level, period, assets.asset, judged.type, equipment.equipment)
