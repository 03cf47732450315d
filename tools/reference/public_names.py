"""Tell Griffe, which reads the source for the API reference, what is public in asrlab."""

from typing import Any

from griffe import (
    Alias,
    Attribute,
    Class,
    DocstringSectionKind,
    ExprAttribute,
    ExprName,
    Extension,
    Function,
    Module,
    Object,
)


class PublicNames(Extension):
    def on_class(self, *, cls: Class, **_: Any) -> None:
        for name, member in list(cls.members.items()):
            if isinstance(member, Object) and _is_internal(member):
                del cls.members[name]

    def on_package(self, *, pkg: Module, **_: Any) -> None:
        parts = [one for one in pkg.members.values() if isinstance(one, Module)]
        offered = [
            (part, _offered(part, str(name))) for part in parts for name in part.exports or []
        ]
        for _part, one in offered:
            if isinstance(one, Class):
                _hide_private_constructor(one)
            for function in [one, *one.members.values()]:
                if isinstance(function, Function):
                    _show_values_of_defaults(function)
        # This comes last, since nothing can be looked up in a file that has lost its name.
        for part, one in offered:
            if isinstance(part.members[one.name], Module):
                part.members[one.name] = Alias(one.name, one, parent=part)


def _is_internal(member: Object) -> bool:
    if member.name.startswith("_") and member.name not in ("__call__", "__init__"):
        return True
    return member.docstring is not None and member.docstring.value.startswith("Internal")


def _defined(member: Object | Alias) -> Object:
    return member.final_target if isinstance(member, Alias) else member


def _offered(part: Module, name: str) -> Object:
    """`features.deltas` names both a file and its function. Griffe would give the file."""
    found = _defined(part.members[name])
    return _defined(found.members[name]) if isinstance(found, Module) else found


def _hide_private_constructor(kind: Class) -> None:
    """A class without `Args:` is made only by the library, so its signature is not shown."""
    sections = kind.docstring.parse("google", warnings=False) if kind.docstring else []
    if not any(one.kind is DocstringSectionKind.parameters for one in sections):
        kind.members.pop("__init__", None)


def _show_values_of_defaults(function: Function) -> None:
    """Show 0.025 in place of FRAME_LENGTH, which a reader could not look up."""
    for parameter in function.parameters:
        if not isinstance(parameter.default, ExprName | ExprAttribute):
            continue
        path = parameter.default.canonical_path
        if path.startswith("asrlab."):
            constant = _defined(function.modules_collection[path])
            if isinstance(constant, Attribute):
                parameter.default = constant.value
