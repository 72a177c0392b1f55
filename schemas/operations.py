"""The program file's tables for unattended runs."""

import re
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from fleetram.schemas.toml_files import Section

_CRON_FORM = 'write five fields, minute hour day month weekday, such as "0 2 * * *" for 02:00 each night'


class Schedule(Section):
    cron: str = "0 2 * * *"
    name: str | None = None
    """Of the program's Prefect deployments. By default it comes from the folder's path."""
    retries: int = Field(default=2, ge=0, le=100)
    retry_delay_seconds: float = Field(default=10, ge=0, le=86_400)
    password: bool = False
    """Whether the server that `fleetram serve` starts asks for one."""

    @field_validator("cron")
    @classmethod
    def _check_cron(cls, cron: str) -> str:
        """What the fields may hold is Prefect's to say: see `flows/cron.py`.

        A sixth field is refused, because schedulers differ on whether seconds come first or last.
        """
        if not re.fullmatch(r"@\w+|(\S+ ){4}\S+", line := " ".join(cron.split())):
            raise ValueError(f"{cron!r} is not a cron schedule; {_CRON_FORM}")
        return line

    @field_validator("name")
    @classmethod
    def _check_name(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(r"[\w-]{1,100}", name):
            raise ValueError(f"{name!r} cannot name a deployment; use letters, digits, - and _")
        return name


class Cluster(Section):
    scheduler: str
    timeout_seconds: float = Field(default=15, gt=0, le=86_400)
    """How long to wait for the scheduler to answer, or while it has no worker."""

    @field_validator("scheduler")
    @classmethod
    def _check_address(cls, address: str) -> str:
        try:
            parts = urlsplit(address if "://" in address else f"tcp://{address}")
            is_valid = bool(parts.scheme in ("tcp", "tls") and parts.hostname and parts.port)
        except ValueError:
            is_valid = False
        if not is_valid:
            raise ValueError(f'{address!r} is not a Dask scheduler\'s address; write "tcp://HOST:8786"')
        return f"{parts.scheme}://{parts.netloc}"
