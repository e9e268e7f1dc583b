"""Rust source for tables of doubles."""

from collections.abc import Sequence

Nested = float | Sequence["Nested"]


def literal(value: Nested, nesting: int = 0) -> str:
    """An array literal with each innermost array on one line."""
    if isinstance(value, float | int):
        return repr(float(value))
    if all(isinstance(item, float | int) for item in value) and len(value) <= 16:
        return "[" + ", ".join(literal(item) for item in value) + "]"
    indent = "    " * nesting
    return "[\n" + "".join(f"{indent}    {literal(item, nesting + 1)},\n" for item in value) + indent + "]"


def type_of(value: Nested) -> str:
    return "f64" if isinstance(value, float | int) else f"[{type_of(value[0])}; {len(value)}]"


def item(name: str, value: Nested, comment: str, keyword: str = "const") -> str:
    lines = "".join(f"/// {line}\n" for line in comment.splitlines())
    return f"{lines}pub {keyword} {name}: {type_of(value)} = {literal(value)};\n"
