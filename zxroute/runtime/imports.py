"""Recognising another library's objects without importing it."""

import sys


def is_instance(value: object, module: str, name: str) -> bool:
    """If `module` is not loaded, none of its objects exists."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
