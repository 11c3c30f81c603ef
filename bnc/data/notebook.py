"""How a notebook shows an object."""

from collections.abc import Iterable, Mapping


def facts_html(title: str, facts: Mapping[str, str], notes: Iterable[str] = ()) -> str:
    """A small table under a title, with every text escaped."""
    from html import escape

    cell = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {cell}>{escape(name)}</th><td {cell}>{escape(text)}</td></tr>" for name, text in facts.items()
    )
    remarks = "".join(f"<li><small>{escape(note)}</small></li>" for note in notes)
    return f"<b>{escape(title)}</b><table>{rows}</table><ul>{remarks}</ul>"
