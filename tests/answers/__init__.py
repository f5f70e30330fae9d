"""Answers that students would write, in a module named like each chapter's module of checks.

Each has ANSWERS = {name of the check: Answers(...)}.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Wrong:
    """The printed solution with `old` replaced by `new`, or else `code`; its message has `says`."""

    says: str
    old: str = ""
    new: str = ""
    code: str = ""

    def source(self, solution):
        assert self.code or self.old in solution, f"the solution no longer has {self.old!r}"
        return self.code or solution.replace(self.old, self.new)


@dataclass(frozen=True)
class Answers:
    """`right` differ from the printed solution. `harmless` maps a mutant to why it is right too."""

    wrong: list[Wrong]
    right: list[str] = field(default_factory=list)
    harmless: dict[str, str] = field(default_factory=dict)
