select
    'This record has no end and no hours, so it '
    || if(is_down, 'keeps the asset down', 'stays open') || ' until it gets one.' as message,
    row_id
from scored
where is_open and score <> 'no_test'
