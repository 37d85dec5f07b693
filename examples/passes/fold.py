"""Constant folding and propagation, as a pass outside the compiler. docs/ssa.md describes the JSON.

quintet emit ssa --after lower --json a.nx | python3 fold.py | quintet run -O0 --lang ssa -
"""

import json
import operator
import sys
from collections.abc import Callable
from typing import Any

Node = dict[str, Any]

# A float is written `{"float": "1.5"}` and has operations of its own, so none of these ever meets one.
FOLDS: dict[str, Callable[..., int]] = {
    "copy": int,
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "eq": operator.eq,
    "ne": operator.ne,
    "lt": operator.lt,
    "le": operator.le,
}


def wrap(number: int) -> int:
    """Python's integers grow, but quintet's wrap round at 64 bits."""
    return (number + 2**63) % 2**64 - 2**63


def decide(end: Node) -> None:
    """Turns a branch or a switch on a constant into a jump."""
    match end:
        case {"op": "branch", "args": [int(test)]}:
            taken = 0 if test else 1
        case {"op": "switch", "args": [int(value)]}:
            table = end.pop("table")
            taken = table[value] if 0 <= value < len(table) else -1
        case _:
            return
    end.update(op="jump", args=[], targets=[end["targets"][taken]])


def fold(function: Node) -> None:
    known: dict[str, int] = {}

    def propagate(user: Node) -> None:
        user["args"] = [known.get(arg, arg) if isinstance(arg, str) else arg for arg in user["args"]]

    # In the order of the blocks, each value is defined before it is used. So one walk is enough.
    for block in function["blocks"]:
        kept = []
        for instruction in block["instructions"]:
            propagate(instruction)
            if instruction["op"] in FOLDS and all(isinstance(arg, int) for arg in instruction["args"]):
                known[instruction["results"][0]["name"]] = wrap(FOLDS[instruction["op"]](*instruction["args"]))
            else:
                kept.append(instruction)
        block["instructions"] = kept
        end = block["exit"]
        for user in [end, *end["targets"]]:
            propagate(user)
        decide(end)


if __name__ == "__main__":
    module = json.load(sys.stdin)
    for function in module["functions"]:
        fold(function)
    json.dump(module, sys.stdout, indent=1)
