select
    format(
        'The meter went back by {:.1f} h: it was reset, replaced or misread. '
        || 'No hours are counted since the reading before.',
        -run_us / 3.6e9
    ) as message,
    row_id
from operating_spans
where run_us < 0
