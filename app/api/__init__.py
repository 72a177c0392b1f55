"""The public Python API. It raises `FleetramError`, and never prints."""

from fleetram.api.audit import diff, explain, export, improve, pack, reproduce, what_if
from fleetram.api.review import accept, board, freeze, read_agenda, rule, sign_off
from fleetram.api.runs import Result, check, demo, init, model, report, run, sql

__all__ = [
    "Result",
    "accept",
    "board",
    "check",
    "demo",
    "diff",
    "explain",
    "export",
    "freeze",
    "improve",
    "init",
    "model",
    "pack",
    "read_agenda",
    "report",
    "reproduce",
    "rule",
    "run",
    "sign_off",
    "sql",
    "what_if",
]
