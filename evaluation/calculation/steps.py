"""The graph's nodes that are written in Python, in no order. NumPy and SciPy load only when needed."""

from fleetram.evaluation.calculation.board_entries import add_board_entries
from fleetram.evaluation.calculation.doubts import add_acceptances, add_doubt_words
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.evaluation.calculation.rule_use import add_rule_use
from fleetram.evaluation.calculation.unconfirmed import add_unconfirmed
from fleetram.evaluation.inbox.ingest import file_findings
from fleetram.evaluation.modes.fixes import add_modes
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.incremental import WATCHED, put_scope
from fleetram.warehouse.integrity import reconcile
from fleetram.warehouse.nodes import Node
from fleetram.warehouse.rules import prepare_rules
from fleetram.warehouse.scenarios import put_suppositions
from fleetram.warehouse.store import Store


def _history(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.calculation.history import add_history

    add_history(store, inputs)


def _bounds(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.statistics.estimates import add_bounds

    inputs.estimates = add_bounds(store, inputs.program.evaluation)


def _statistics(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.statistics.building import add_statistics
    from fleetram.evaluation.statistics.estimates import load_estimates

    estimates, inputs.estimates = inputs.estimates or load_estimates(store, inputs.program.evaluation), None
    add_statistics(store, inputs.program, estimates)


def _silences(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.silence.doubts import add_silences

    add_silences(store, inputs.program)


def _assessments(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.statistics.assessments import add_assessments

    add_assessments(store, inputs.program)


def _effects(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.calculation.effects import add_crowded_effects

    add_crowded_effects(store)


def _projections(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.modes.projections import add_projections

    add_projections(store, inputs.program.evaluation.confidence)


STEPS = (
    Node(
        "rules",
        {"rules": "rule_key", "rule_fields": "row_id", "matched_records": "row_id"},
        ("records", "log_columns"),
        lambda store, inputs: prepare_rules(store, inputs.program),
        since={"matched_records": "started_at"},
    ),
    Node(
        "suppositions",
        {"suppositions": "row_id"},
        run=lambda store, inputs: put_suppositions(store, inputs.supposed),
    ),
    Node(
        "scope",
        {"scope": "asset_key", "accounted": "none"},
        ("assets", "log_rows", *WATCHED),
        lambda store, inputs: put_scope(store, inputs.program),
    ),
    Node("reconciling", {}, ("file_counts", "run/unreconciled"), lambda store, inputs: reconcile(store)),
    Node(
        "file findings",
        {"raised": None, "stakes": None},
        run=lambda store, inputs: raise_findings(store, file_findings(inputs.plan)),
    ),
    Node(
        "silences",
        {"stated_periods": "period_key", "stating_sources": "source", "raised": None, "stakes": None},
        (
            *("silence/periods", "silence/assets", "silence/activity"),
            *("silence/records", "silence/edges", "silence/lengths"),
        ),
        _silences,
    ),
    Node(
        "unconfirmed guesses",
        {"raised": None, "stakes": None},
        run=lambda store, inputs: add_unconfirmed(store, inputs.program),
    ),
    Node(
        "history",
        {"history_periods": "period_key", "past_outages": "place"},
        ("outages", "periods"),
        _history,
    ),
    Node(
        "bounds on Ao",
        {"subject_bounds": "subject_id"},
        ("past_outages", "subject_members", "statistics/unit_outages", "statistics/unit_failures"),
        _bounds,
    ),
    Node(
        "statistics",
        {
            "ao_limits": "subject_id, method",
            "outage_shapes": "subject_id",
            "repair_limits": "subject_id",
            "requirement_limits": "subject_id, measure",
            "limits_per_hour": "events",
            "fitted_distributions": "subject_id, quantity, distribution",
            "fitted_points": "subject_id, quantity, hours",
            "trend_tests": "subject_id",
            "cumulative_failures": "subject_id, age_hours",
            "period_changes": "subject_id, earlier_id, measure",
            "peer_tests": "subject_id",
        },
        (
            *("subject_bounds", "statistics/lookups.event_numbers"),
            *("statistics/unit_failures", "statistics/unit_pauses"),
            *("statistics/unit_cells", "statistics/period_pairs", "statistics/peer_groups"),
        ),
        _statistics,
    ),
    Node(
        "assessments",
        {"assessments": "period, method", "predicted_equipment": "equipment", "raised": None},
        ("statistics/lookups.tested_periods", "assets"),
        _assessments,
    ),
    Node(
        "effects",
        {"crowded_effects": "period_key, row_id"},
        ("run/crowded_records",),
        _effects,
        since={"crowded_effects": "logged_us"},
    ),
    Node(
        "rule use",
        {"rule_use": "rule", "raised": None},
        ("scored", "rule_fields"),
        lambda store, inputs: add_rule_use(store, inputs.program.rules),
    ),
    Node(
        "modes",
        {"assigned_modes": "row_id", "modes": "mode_key", "record_modes": "row_id", "raised": None},
        ("ruling_targets", "matched_records", "scored"),
        lambda store, inputs: add_modes(store, inputs.plan, inputs.program),
    ),
    Node(
        "growth projections",
        {"projections": "subject_id"},
        (
            *("improvement/growth.failures", "improvement/growth.subjects"),
            *("statistics/unit_pauses", "statistics/unit_cells"),
        ),
        _projections,
    ),
    Node(
        "journal of the board",
        {
            "signatures": "evaluation_id, signed_by, signed_at",
            "freezes": "period, frozen_at",
            "non_members": "name",
            "delivered": "path, run_id",
            "raised": None,
        },
        ("rulings_rows",),
        lambda store, inputs: add_board_entries(store, inputs.plan),
    ),
    Node(
        "acceptances",
        {"acceptances": "doubt_id"},
        run=lambda store, inputs: add_acceptances(store, inputs.plan.entries),
    ),
    Node(
        "words of the doubts",
        {"doubt_words": "code, parameters"},
        ("board/doubts.unworded",),
        lambda store, inputs: add_doubt_words(store),
    ),
)
