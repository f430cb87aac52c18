"""Pickling and copying that keep a subclass and its attributes."""

from __future__ import annotations

from types import MemberDescriptorType
from typing import Any


def reduce(value: object, base: type, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """The result of `__reduce__` for what ``base(*arguments)`` makes."""
    kind = type(value)
    if kind is base:
        return base, arguments
    slots = {
        name: getattr(value, name)
        for parent in kind.__mro__
        if parent not in base.__mro__
        for name, member in vars(parent).items()
        if isinstance(member, MemberDescriptorType) and hasattr(value, name)
    }
    attributes = getattr(value, "__dict__", None)
    return restore, (kind, base, arguments), (attributes, slots) if slots else attributes


def restore(kind: type, base: Any, arguments: tuple[Any, ...]) -> Any:
    """Pickles name this. It passes over the subclass's constructor, whose arguments may differ."""
    value: Any = object.__new__(kind)
    base.__init__(value, *arguments)
    return value
