select
    format(
        '{:.2f} h are logged, but this row''s span has only {:.2f} h of up time in service. The rest is not counted.',
        max(run_us) / 3.6e9, min(up_us) / 3.6e9
    ) as message,
    row_id
from span_totals
where run_us > up_us
group by row_id
