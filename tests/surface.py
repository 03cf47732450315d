"""Describe what users may rely on, in the form that tests/stored/release_*/ keeps.

`python -m tests.surface FOLDER` writes that record for a new release.
"""

import argparse
import inspect
import json
import re
import sys
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import asrlab
from asrlab.cli.arguments import parser
from asrlab.workbook.lessons.catalogue import EXERCISES
from asrlab.workbook.lessons.chapters import chapters, projects

MODULES = ["asrlab", "asrlab.cli", *(f"asrlab.{part}" for part in asrlab._PARTS)]
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def parameters(function):
    """Each as its name, its kind and, if it has one, its default."""
    return [
        f"{one.name} {one.kind.name}"
        + ("" if one.default is one.empty else f" = {re.sub(' at 0x.*', '', repr(one.default))}")
        for one in inspect.signature(function).parameters.values()
    ]


def _members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("asrlab")]
    names = {name for base in own for name in vars(base)}
    names |= {one.name for one in fields(kind)} if is_dataclass(kind) else set()
    notes = {name: getattr(kind, name, None).__doc__ or "" for name in names}
    names = {name for name in names if not notes[name].startswith("Internal")}
    return sorted(name for name in names if not name.startswith("_") or name == "__call__")


def public_names():
    """The parameters of each function, class and method, and None for anything else."""
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, whole = getattr(module, name), f"{module.__name__}.{name}"
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            found[whole] = parameters(value) if callable(value) and not is_error else None
            for member in _members(value) if inspect.isclass(value) else []:
                part = getattr(value, member, None)
                is_method = inspect.isfunction(part) or inspect.ismethod(part)
                found[f"{whole}.{member}"] = parameters(part) if is_method else None
    return found


def commands():
    """For each command, how many values each flag or positional argument takes, and its default."""
    (menu,) = (one for one in parser()._actions if isinstance(one, argparse._SubParsersAction))
    return {
        name: {
            flag: {"values": one.nargs, "required": one.required, "default": str(one.default)}
            for one in command._actions
            for flag in one.option_strings or [one.metavar]
        }
        for name, command in menu.choices.items()
    }


def answers():
    """A function is given as its source, so that the record does not lean on today's."""

    def written(answer):
        if not callable(answer):
            return {"value": answer}
        return {"function": answer.__name__, "source": inspect.getsource(answer)}

    return {name: written(exercise.model_answer) for name, exercise in EXERCISES.items()}


def notebooks():
    loaded = {one.path.name: json.loads(one.path.read_bytes()) for one in chapters() + projects()}
    return {
        name: {
            "metadata": book["metadata"],
            "code": ["".join(one["source"]) for one in book["cells"] if one["cell_type"] == "code"],
        }
        for name, book in loaded.items()
    }


if __name__ == "__main__":
    for describe in (public_names, commands, answers, notebooks):
        with Path(sys.argv[1], f"{describe.__name__}.json").open("x", encoding="utf-8") as file:
            print(json.dumps(describe(), indent=1, ensure_ascii=False), file=file)
