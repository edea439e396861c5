"""Nested settings as plain JSON, and their dotted keys."""

from typing import Any

from model.errors import InputError


def merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    return base | {
        key: merged(base[key], value)
        if isinstance(value, dict) and isinstance(base.get(key), dict)
        else value
        for key, value in over.items()
    }


def filled(settings: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """Null in place of a group of settings, or a key left out of one, means its default."""
    whole = defaults | settings
    for key, default in defaults.items():
        if isinstance(default, dict) and isinstance(whole[key], dict | None):
            whole[key] = filled(whole[key] or {}, default)
    return whole


def assign(settings: dict[str, Any], key: str, value: Any) -> None:
    node: Any = settings
    *parents, last = key.split(".")
    try:
        for part in parents:
            if isinstance(node, dict) and node.get(part) is None:
                node[part] = {}
            node = node[int(part) if isinstance(node, list) else part]
        node[int(last) if isinstance(node, list) else last] = value
    except (AttributeError, IndexError, TypeError, ValueError):
        raise InputError("There is no such setting. See docs/scenarios.md.", key[:80]) from None
