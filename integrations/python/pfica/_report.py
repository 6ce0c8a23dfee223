"""The report, as a notebook shows it."""

from __future__ import annotations

from html import escape
from typing import Any


class Report(dict[str, Any]):
    """The fields of the JSON report. ``summary`` is its outcome in a line, and ``page`` its HTML, if that was made."""

    summary: str = ""
    page: str | None = None

    def __repr__(self) -> str:
        return f"<pfica.Report | {self.summary or ', '.join(self)}>"

    def _repr_html_(self) -> str | None:
        # A frame keeps the page's styles and script apart from the notebook's.
        style = "width: 100%; height: 800px; border: 0"
        return self.page and f'<iframe title="pfica report" style="{style}" srcdoc="{escape(self.page)}"></iframe>'
