select
    format(
        'The fleet operated for {:.1f} % of the time, against {:.1f} % in the mission profile. '
        || 'Ao in service may differ from this test''s.',
        100 * operating_us / total_us, 100 * expected_operating_share
    ) as message,
    period_key
from tallies, settings
where level = 'fleet' and total_us > 0 and abs(operating_us / total_us / expected_operating_share - 1) > 0.25
