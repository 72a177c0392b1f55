"""The program file's tables for unattended runs."""

from fleetram.schemas.toml_files import Section


class Schedule(Section):
    cron: str = "0 2 * * *"


class Cluster(Section):
    scheduler: str
