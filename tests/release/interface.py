"""Describe the public interface as plain data. `python interface.py` prints it for the zxroute in use."""

import dataclasses
import inspect
import json

import typer.main

import zxroute
from zxroute.cli import app


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = dir(Exception) + dir(tuple)
    return sorted({name for name in [*dir(kind), *fields] if name[0] != "_" and name not in inherited})


def interface():
    """Return the parameters of each callable, the members of each class, and each subcommand's options."""
    calls, classes = {}, {}
    for name in zxroute.__all__:
        found = getattr(zxroute, name)
        if not inspect.isclass(found):
            calls[name] = parameters(found)
            continue
        classes[name] = members(found)
        # Only zxroute makes results, so their constructors are not public.
        made_by_users = name in ("Device", "PhasePolynomial")
        for member in classes[name] + ["__init__"] * made_by_users:
            if inspect.isroutine(method := getattr(found, member, None)) and callable(method):
                calls[f"{name}.{member}"] = parameters(method)
    options = {
        f"{name} {spelling}": None if option.required else repr(option.default)
        for name, command in typer.main.get_command(app).commands.items()
        for option in command.params
        for spelling in option.opts + option.secondary_opts
        if spelling.startswith("-")
    }
    return {"calls": calls, "classes": classes, "options": options}


if __name__ == "__main__":
    groups = [
        f'"{group}": {{\n' + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in rows.items()) + "\n}"
        for group, rows in interface().items()
    ]
    print("{" + ",\n".join(groups) + "}")
