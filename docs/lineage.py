"""Prints docs/lineage.md, from the graph."""

import sys
from collections import defaultdict

from fleetram.evaluation.calculation.calculating import graph

HEAD = """# Lineage

What is built from what. `make docs` draws this page from the [graph](architecture.md#the-graph). A box is a
table, a rounded box a view, a hexagon a step in Python, and a slanted box the inputs or the public views.
An arrow that a longer path implies is left out.
"""
SHAPES = {"table": '["{}"]', "view": '(["{}"])', "step": '{{{{"{}"}}}}'}


def page() -> str:
    nodes, builders = graph().nodes, graph().builders

    def drawn(name: str) -> str:
        """The findings and the public views are too many to draw one by one."""
        return nodes[name].group if nodes[name].kind not in SHAPES else name

    needs: dict[str, set[str]] = defaultdict(set)
    for name, node in nodes.items():
        sources = [each for table in node.reads for each in builders.get(table, ())]
        needs[drawn(name)] |= {drawn(each) for each in sources if nodes[each].kind != "public view"}
        needs[drawn(name)] |= {"inputs" for table in node.reads if table not in builders}
    # Findings are raised both before the verdict and after it, so as one box they would close a circle.
    needs.pop("findings", None)
    for sources in needs.values():
        sources.discard("findings")

    def reach(name: str) -> set[str]:
        if name not in reached:
            reached[name] = {far for near in needs.get(name, ()) for far in (near, *reach(near))}
        return reached[name]

    reached: dict[str, set[str]] = {}
    lines = []
    for name in sorted(needs):
        shape = SHAPES[nodes[name].kind] if name in nodes else '[/"{}"/]'
        lines.append(f"  {mark(name)}{shape.format(name)}")
        implied = {far for near in needs[name] for far in reach(near)}
        lines += [f"  {mark(source)} --> {mark(name)}" for source in sorted(needs[name] - implied)]
    return "\n".join(
        [HEAD, "```mermaid", "flowchart TD", '  n_inputs[/"stored rows and criteria"/]', *lines, "```\n"]
    )


def mark(name: str) -> str:
    return "n_" + name.replace(" ", "_")


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
