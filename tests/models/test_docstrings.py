"""An analyst must be able to check each model's mathematics from its docstring."""

import ast

from tests.conftest import ROOT

MODELS = ROOT / "models"


def public_functions(node, prefix=""):
    """Functions and methods, without properties, which read as fields."""
    for child in node.body:
        if not isinstance(child, ast.FunctionDef | ast.ClassDef) or child.name.startswith("_"):
            continue
        if isinstance(child, ast.ClassDef):
            yield from public_functions(child, f"{prefix}{child.name}.")
        elif not any(ast.unparse(each).endswith("property") for each in child.decorator_list):
            yield prefix + child.name, child


def test_every_public_function_has_a_docstring():
    docstrings = {
        f"{path.relative_to(MODELS).as_posix()}: {name}": ast.get_docstring(function)
        for path in MODELS.rglob("*.py")
        if MODELS / "simulation" / "kernel" not in path.parents
        for name, function in public_functions(ast.parse(path.read_text(encoding="utf-8")))
    }
    assert "bounds.py: ao_lower_bound" in docstrings
    assert [name for name, docstring in docstrings.items() if not docstring] == []
