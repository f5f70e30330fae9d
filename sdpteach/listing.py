"""Show a method's loop from its source, so that a chapter cannot drift from the code."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from html import escape
from importlib import import_module
from typing import Any

_TOKENS = re.compile(r'(#.*|""".*""")|\b(def|while|for|if|else|continue|return|yield)\b')


class Listing:
    """The source of a function, without the type annotations of its signature."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = textwrap.dedent(inspect.getsource(function))
        definition: Any = ast.parse(source).body[0]
        body = source.splitlines()[definition.body[0].lineno - 1 :]
        names = ", ".join(inspect.signature(function).parameters)
        self.text = "\n".join([f"def {function.__name__}({names}):", *body])

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        def styled(token: re.Match[str]) -> str:
            return f'<i style="opacity:0.7">{token[0]}</i>' if token[1] else f"<b>{token[0]}</b>"

        code = _TOKENS.sub(styled, escape(self.text, quote=False))
        fonts = "'Liberation Mono',Menlo,Consolas,monospace"
        return f'<pre style="font-family:{fonts}">{code}</pre>'


def show_loop(method: Callable[..., Any]) -> Listing:
    """The loop that one of the package's methods runs, such as `show_loop(short_step)`."""
    parts = str(getattr(method, "__module__", "")).split(".")
    if parts[:2] != ["sdpteach", "methods"] or len(parts) < 3:
        raise ValueError(f"expected one of the methods, such as short_step, but got {method!r:.60}")
    if parts[2] == "practical":
        return Listing(import_module("sdpteach.methods.practical.mehrotra").iterates)
    return Listing(import_module(f"sdpteach.methods.{parts[2]}.algorithm").algorithm)
