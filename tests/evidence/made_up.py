"""The made-up programs in `cases/`, and what the tests ask of any program."""

import shutil
from pathlib import Path

from tests.programs import Program


def copy_case(name, root):
    shutil.copytree(Path(__file__).parent / "cases" / name, root, dirs_exist_ok=True)
    return Program(root)


def deliver(program, step):
    """Copy the case's `second` or `third` files over its inbox."""
    shutil.copytree(program.root / step, program.root / "inbox", dirs_exist_ok=True)
    return program


def by_asset(program, column, view="availability"):
    return {row["asset"]: row[column] for row in program.rows(f"select asset, {column} from {view}")}


def stakes(program, code, column="hours_at_stake"):
    """What the findings of one code have at stake, for each asset."""
    query = f"select asset, sum({column}) as price from stored.internal.period_stakes"
    query += f" left join stored.internal.assets using (asset_key) where code = '{code}' group by asset"
    return {row["asset"]: row["price"] for row in program.rows(query)}
