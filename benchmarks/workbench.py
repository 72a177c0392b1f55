"""How quickly the workbench's screens answer, as a ratio to one what-if on the same program.

By default on the squadron. `--program DIR` takes one that has been run, such as the largest of scale.py.
"""

import argparse
import asyncio
import json
import statistics
import tempfile
import time
import tomllib
from pathlib import Path
from urllib.parse import urlencode

import httpx

import fleetram
from fleetram.api.interactive.meeting import version
from fleetram.workbench.server import build_app

_REPEATS = 3


async def measure(root: Path) -> None:
    query = "select record_id, asset, source from events where is_failure limit 1"
    record = fleetram.sql(root, query).iloc[0].to_dict()
    text = (root / "program.toml").read_text("utf-8")
    form = {"text": json.dumps(text), **record, "score": "no_test", "seen": version(root)}
    log = [each["table"] for each in tomllib.loads(text)["source"]].index("maintenance")
    screens = {
        "logs and setup": "start",
        "status": "status",
        "a record, with each score's Ao": f"board?{urlencode(record)}",
        "the verdict after a score": "foresee",
        "search of all records": "board?records_q=pump",
        "sign-off": "signing",
        "results": "results",
        "levers": "results?tab=levers",
        "totals after a change of column": f"preview?source={log}",
    }
    started = time.perf_counter()
    fleetram.what_if(root, delay_scale=0.5)
    peer = time.perf_counter() - started
    print(f"{'one what-if':40}{peer:7.2f} s")
    transport = httpx.ASGITransport(build_app(root, "token"))  # type: ignore[arg-type]
    async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1/token/") as client:
        for name, address in screens.items():
            times = []
            for _ in range(_REPEATS):
                started = time.perf_counter()
                is_form = address.startswith(("preview", "foresee"))
                asked = client.post(address, json=form) if is_form else client.get(address)
                (await asked).raise_for_status()
                times.append(time.perf_counter() - started)
            median = statistics.median(times)
            print(f"{name:40}{median:7.2f} s{median / peer:7.2f} of a what-if", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path)
    root = parser.parse_args().program
    with tempfile.TemporaryDirectory() as work:
        if root is None:
            fleetram.demo(root := Path(work, "squadron"), example="fleet", direct=True)
        asyncio.run(measure(root.resolve()))


if __name__ == "__main__":
    main()
