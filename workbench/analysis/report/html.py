"""The report as one self-contained HTML page."""

import base64

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from workbench import ASSETS
from workbench.analysis.report.document import Report


def render_html(report: Report) -> str:
    environment = Environment(
        loader=FileSystemLoader(ASSETS / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    blocks = [(type(block).__name__, block) for block in report.blocks]
    return environment.get_template("report.html").render(report=report, blocks=blocks)
