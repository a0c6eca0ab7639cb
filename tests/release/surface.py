"""Describes the promised names and the command line of whichever cfsverify is imported.

`python tests/release/surface.py`, with a release on the path, prints the content of surface.json.
"""

import ast
import inspect
import json
import re
import typing
from importlib import import_module

EXPORTING = ("studies.api", "fem", "meshes")
DOCUMENTED = (
    "analytic.formulas.crippling.web",
    "analytic.formulas.formula",
    "analytic.member",
    "analytic.reliability",
    "analytic.sections.properties",
    "analytic.sections.shapes",
    "analytic.steels.curves",
    "analytic.steels.steel",
    "fem.plates",
)
SINGLE = ("studies.inputs.load_study", "studies.signature.signature")


def named(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


def parameters(function):
    """Each as "name", "name=default" or "*name", after a "*" if it must be given by keyword."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    listed = []
    for one in found:
        if one.kind is one.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        plain = isinstance(one.default, bool | int | float | str | None)
        default = "" if one.default is one.empty else f"={one.default!r}" if plain else "=..."
        listed.append(stars + one.name + default)
    return listed


def attributes(cls):
    """The public fields, properties and methods that our own classes give it. A method has parameters."""
    ours = [base for base in cls.__mro__ if _is_ours(base)]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return {
        name: parameters(getattr(cls, name)) if inspect.isroutine(getattr(cls, name, None)) else []
        for name in sorted(names)
        if not name.startswith("_")
    }


def describe(value):
    """`attributes` are a class's own, or those of what a function returns or yields."""
    if not (inspect.isclass(value) or inspect.isroutine(value) or hasattr(value, "__wrapped__")):
        return {"parameters": [], "attributes": {}}
    returned = value if inspect.isclass(value) else typing.get_type_hints(value).get("return")
    classes = [one for one in (returned, *typing.get_args(returned)) if inspect.isclass(one)]
    found = {name: taken for cls in classes for name, taken in attributes(cls).items()}
    return {"parameters": parameters(value), "attributes": found}


def commands():
    """For each command, its arguments in order, and then each spelling of its options with its choices."""
    from typer.main import get_command
    from typer.testing import CliRunner

    from studies.cli import app

    group, found = get_command(app), {}
    for name, command in {"": group, **group.commands}.items():
        shown = CliRunner().invoke(app, [*name.split(), "--help"]).output
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        found[name] = {
            "arguments": [{"required": one.required, "count": one.nargs} for one in arguments],
            "options": {
                flag: {
                    "required": one.required,
                    "takes_value": not one.is_flag,
                    "repeatable": one.multiple,
                    "choices": _choices(flag, shown),
                }
                for one in command.params
                if one not in arguments
                for flag in (*one.opts, *one.secondary_opts)
            },
        }
    return found


def _choices(flag, help_text):
    found = re.search(rf"{flag} [\[<]([\w-]+\|[\w|-]+)[]>]", help_text)
    return sorted(found[1].split("|")) if found else []


def _is_ours(cls):
    return cls.__module__.partition(".")[0] in ("analytic", "fem", "meshes", "studies")


def _promised():
    paths = [f"{module}.{name}" for module in EXPORTING for name in import_module(module).__all__]
    for module in DOCUMENTED:
        for line in ast.parse(inspect.getsource(import_module(module))).body:
            target = getattr(line, "targets", [getattr(line, "target", None)])[0]
            name = line.name if hasattr(line, "name") else getattr(target, "id", "_")
            if not name.startswith("_"):
                paths.append(f"{module}.{name}")
    return [*paths, *SINGLE]


if __name__ == "__main__":
    from studies import api

    parts = {
        "names": {path: describe(named(path)) for path in _promised()},
        "commands": commands(),
        "bundled": {
            "formulas": api.list_formulas()["id"].tolist(),
            "studies": api.list_studies()["name"].tolist(),
            "maps": api.list_maps()["name"].tolist(),
        },
    }
    blocks = (
        f'"{part}": {{\n' + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in each.items()) + "\n}"
        for part, each in parts.items()
    )
    print("{" + ",\n".join(blocks) + "}")
