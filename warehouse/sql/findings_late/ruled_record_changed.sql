select
    format(
        'The record changed after this ruling, and is now row {} of {}. The ruling still applies: confirm or replace it with a new one.',
        source_row, source_file
    ) as message,
    ruling_row_id as row_id
from changed_rulings
