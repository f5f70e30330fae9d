"""Every version of some code with one small slip in it."""

import ast
from copy import deepcopy

SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.MatMult: ast.Mult,
    ast.Pow: ast.Mult,
    ast.Lt: ast.Gt,
    ast.LtE: ast.GtE,
    ast.Gt: ast.Lt,
    ast.GtE: ast.LtE,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
OPPOSITES = {"min": "max", "max": "min", "all": "any", "any": "all"}
DROPPED = {"sym", "sqrt", "abs", "inv", "log"}


def mutants(source):
    """{"what was -> what it became": code}, for slips inside the functions that it defines."""
    tree, found = ast.parse(source), {}
    tree.body = [
        node
        for node in tree.body
        if isinstance(node, ast.FunctionDef | ast.Import | ast.ImportFrom | ast.Assign)
    ]
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    for parent in (node for function in functions for node in ast.walk(function)):
        for name, value in ast.iter_fields(parent):
            for index, child in enumerate(value if isinstance(value, list) else [value]):
                if (slip := _slip(child)) is None:
                    continue
                shown = parent if isinstance(child, ast.Constant | ast.Name) else child
                before = _short(shown)
                _put(parent, name, index, slip)
                label = f"{before} -> {_short(slip if shown is child else parent)}"
                found[label if label not in found else f"{label} (again)"] = ast.unparse(tree)
                _put(parent, name, index, child)
    return found


def _slip(original):
    node = deepcopy(original)
    match node:
        case ast.BinOp() | ast.AugAssign() | ast.BoolOp() if type(node.op) in SWAPS:
            node.op = SWAPS[type(node.op)]()
        case ast.Compare() if type(node.ops[0]) in SWAPS:
            node.ops[0] = SWAPS[type(node.ops[0])]()
        case ast.UnaryOp():
            return node.operand
        case ast.Attribute(attr="T"):
            return node.value
        case ast.Attribute() if node.attr in OPPOSITES:
            node.attr = OPPOSITES[node.attr]
        case ast.Name() if node.id in OPPOSITES:
            node.id = OPPOSITES[node.id]
        case ast.Call(args=[only]) if ast.unparse(node.func).split(".")[-1] in DROPPED:
            return only
        case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
            node.value += 1
        case _:
            return None
    return node


def _put(parent, name, index, node):
    if isinstance(getattr(parent, name), list):
        getattr(parent, name)[index] = node
    else:
        setattr(parent, name, node)


def _short(node):
    return ast.unparse(node).splitlines()[0]
