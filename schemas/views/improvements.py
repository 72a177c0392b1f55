"""The views of failure modes, growth projections and levers."""

from fleetram.schemas.registry import Field, Table
from fleetram.schemas.views.measures import PERIOD

FAILURE_MODES = Table(
    "failure_modes",
    "One row per period and failure mode, with its fix. The most down time first.",
    (
        PERIOD,
        Field("mode", "text", "The failure mode."),
        Field("failures", "integer", "Its records that count in `failures`."),
        Field("records", "integer", "Its corrective records that start in the period, F3 included."),
        Field("assets", "integer", "The assets on which they were."),
        Field("down_hours", "hours", "The down time charged to it; shared hours are split evenly."),
        Field("ao_loss", "number", "Those hours as a share of the total time."),
        Field("failure_rank", "integer", "Its place by failures, from 1."),
        Field("down_rank", "integer", "Its place by down time, from 1."),
        Field("first_at", "time", "The start of its first record in the period."),
        Field("last_at", "time", "The start of its last."),
        Field(
            "status", "text", "Of its fix: `planned`, `installed`, `verified` or `none`; NULL if not stated."
        ),
        Field("effectiveness", "number", "The share of its failures that the fix prevents."),
        Field("installed_on", "date", "When the fix was, or is to be, installed."),
        Field("cost", "number", "What the fix costs, for the whole fleet."),
        Field("owner", "text", "Who is responsible for the fix."),
        Field("recurrences", "integer", "Its records after the fix was installed; NULL if none was by then."),
    ),
)
GROWTH_PROJECTIONS = Table(
    "growth_projections",
    "One row per period and fleet, type or asset that has failures with a fix. It is no part of a verdict.",
    (
        PERIOD,
        Field("level", "text", "`fleet`, `type` or `asset`."),
        Field("type", "text", "The type; NULL for the fleet."),
        Field("asset", "text", "The asset; NULL for a type or the fleet."),
        Field("method", "text", "`amsaa_crow`, or `crow_extended` if fixes went in during the period."),
        Field("operating_hours", "hours", "The test time."),
        Field("failures", "integer", "All failures in it."),
        Field("delayed_modes", "integer", "The modes seen whose fixes come after the period."),
        Field("mean_effectiveness", "number", "The mean effectiveness of those fixes."),
        Field("discovery_beta", "number", "The power law's shape for the first failures of those modes."),
        Field("demonstrated_mtbf_hours", "hours", "MTBF at the end of the period, before the delayed fixes."),
        Field("projected_mtbf_hours", "hours", "MTBF to expect with them, allowing for modes not yet seen."),
        Field("projected_mtbf_interval_lower", "hours", "The lower end of its two-sided interval."),
        Field("projected_mtbf_interval_upper", "hours", "The upper end."),
        Field("potential_mtbf_hours", "hours", "The ceiling: MTBF if no other mode were left to be found."),
        Field("projected_ao", "number", "Ao to expect with the fixes; NULL if Ao cannot be measured."),
        Field("confidence", "number", "The interval's confidence."),
    ),
)
IMPROVEMENTS = Table(
    "improvements",
    "One row per period and lever, taken alone. The largest replayed gain first.",
    (
        PERIOD,
        Field("rank", "integer", "Its place, from 1."),
        Field("lever", "text", "Its id: its kind, a colon and its name."),
        Field("kind", "text", "`hold_part`, `fix_mode`, `fix_equipment`, `halve_delay` or `add_unit`."),
        Field("name", "text", "The part, mode, equipment or place of delay."),
        Field("action", "text", "The lever in words."),
        Field("records", "integer", "The records that it acts on."),
        Field("units", "integer", "For a part, the spares that would cure 95 % of its waiting."),
        Field("effectiveness", "number", "For a fix, the share of failures that it prevents."),
        Field("is_assumed", "boolean", "Whether that share is assumed, since no fix is stated."),
        Field("is_installed", "boolean", "Whether it is a fix that is in already."),
        Field("owner", "text", "Who is responsible for the fix."),
        Field("ao", "number", "The fleet's Ao in the period."),
        Field("replayed_hours", "hours", "The down time that it would have saved in the period."),
        Field("replayed_gain", "number", "The Ao that it would have gained."),
        Field("replayed_ao", "number", "Ao with that gain."),
        Field("expected_hours", "hours", "The saving to expect in a like period; NULL while doubts hold."),
        Field("expected_gain", "number", "The gain in Ao to expect; NULL while doubts hold."),
        Field("expected_ao", "number", "Ao with that gain."),
        Field("cost", "number", "Its price; NULL if it has none."),
        Field(
            "life_cycle_cost_change", "number", "Its price less the repairs saved; NULL with no cost study."
        ),
        Field("is_in_plan", "boolean", "Whether the recovery plan takes it."),
    ),
)

VIEWS = (FAILURE_MODES, GROWTH_PROJECTIONS, IMPROVEMENTS)
