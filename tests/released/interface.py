"""Lists the names that programs, scripts and cases may rely on, in whichever axifv is imported."""

import dataclasses
import importlib
import inspect

import typer

import fv
from fv.case.json_schema import json_schema
from fv.cli.app import app

PACKAGES = ("fv", "fv.correlations", "fv.properties", "postproc")


def _arguments(function):
    """Each argument's name, kind and default."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None

    def default(value):
        plain = value is None or isinstance(value, bool | int | float | str | tuple)
        return "required" if value is inspect.Parameter.empty else repr(value) if plain else "given"

    return [f"{p.name} {p.kind.name} {default(p.default)}" for p in parameters]


def _members(kind):
    """What a class offers beyond the library classes under it."""
    own = [base for base in kind.__mro__ if base.__module__.split(".")[0] in PACKAGES]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def _with_members(path, kind):
    held = {member: getattr(kind, member, None) for member in _members(kind)}
    return {
        f"{path}.{member}": _arguments(value) if inspect.isroutine(value) else None
        for member, value in held.items()
    }


def _returned_classes():
    """The classes that a user only meets as the result of a call, by that call."""
    studies = (fv.converge, fv.compare, fv.sweep, fv.uncertainty, fv.design)
    classes = {f"fv.{study.__name__}()": study.__annotations__["return"] for study in studies}
    result = fv.solve(fv.load("laminar-pipe", {"mesh.refinement": 0.2}))
    return classes | {
        "fv.estimate()": fv.estimate.__annotations__["return"],
        "fv.solve().fields": type(result.fields),
    }


def python_names():
    """The arguments of each public name, or None if it cannot be called."""
    names = {}
    for path, kind in _returned_classes().items():
        names |= _with_members(path, kind)
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            value, path = getattr(module, name), f"{package}.{name}"
            names[path] = _arguments(value) if callable(value) else None
            if isinstance(value, dict):
                names |= dict.fromkeys(f"{path}[{key}]" for key in value)
            if isinstance(value, type):
                names |= _with_members(path, value)
    return names


def commands():
    """The arguments and flags of each command."""
    group = typer.main.get_command(app)
    return {
        name: [flag for p in command.params for flag in (*p.opts, *p.secondary_opts)]
        for name, command in {"": group, **group.commands}.items()
    }


def case_keys():
    """Every dotted key of every kind, and every name that a key takes, as KEY=NAME."""
    schema = json_schema()

    def walk(node, path):
        if "$ref" in node:
            yield from walk(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        for part in [*node.get("anyOf", []), *([node["items"]] if "items" in node else [])]:
            yield from walk(part, path)
        for name in [*node.get("enum", []), *node.get("examples", [])]:
            yield f"{path}={name}"
        for key, part in node.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from walk(part, f"{path}.{key}")

    tables = [schema["$defs"][kind["$ref"].rpartition("/")[2]] for kind in schema["oneOf"]]
    return sorted({key for t in tables for key in walk(t, t["properties"]["kind"]["const"])})
