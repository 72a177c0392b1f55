"""The kinds of study."""

KINDS = {
    "effectiveness": "Mission effectiveness",
    "fleet": "Fleet attrition and sizing",
    "network": "Mission throughput",
    "simulation": "RAM simulation and life-cycle cost",
    "design": "Design search",
    "spares": "Spares",
    "cost": "Life-cycle cost of the fleet",
}
"""Each `kind`, with its heading in a report.

A kind is the folder `evaluation/studies/<kind>/`, whose `study.py` has the model of its file as `STUDY`,
and a function `run`.
"""
