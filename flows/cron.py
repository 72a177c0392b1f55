"""Checking a program's cron line. Prefect runs the schedule, so Prefect is asked."""

import asyncio

from fleetram.flows.settings import configured_url
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import Program

_FORM = (
    'Write minute, hour, day, month and weekday, such as "0 2 * * *" for 02:00 each night, or '
    '"0 2 * * L5" for the last Friday of each month.'
)


def check_cron(program: Program) -> None:
    """Prefect is slow to import, so it is not asked about the default."""
    if "cron" in program.schedule.model_fields_set:
        configured_url()
        asyncio.run(ask_about_cron(program))


async def ask_about_cron(program: Program) -> None:
    from prefect.server.schemas.schedules import CronSchedule

    cron, fault = program.schedule.cron, "is not a cron schedule that Prefect can read"
    try:
        schedule = CronSchedule(cron=cron)
        fault = "never fires"
        if await schedule.get_dates(1):
            return
    except ValueError:
        pass
    raise ProgramError(f"program.toml: schedule.cron: {cron!r} {fault}. {_FORM}")
