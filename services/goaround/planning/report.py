"""A study's `report.html`: one file with no scripts, which needs nothing else."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from goaround.planning.charts import Chart

Excerpt = tuple[Sequence[str], Sequence[Sequence[Any]], int]  # header, first rows, rows in all

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#1c2530;background:#fff;max-width:76rem;
margin:0 auto;padding:1rem 1.5rem 3rem}
h1{font-size:1.5rem}h2{font-size:1.15rem;margin-top:2rem}
dl,.charts{display:grid;gap:.75rem;grid-template-columns:repeat(auto-fill,minmax(14rem,1fr))}
dl div{background:#f2f5f8;border-radius:6px;padding:.5rem .8rem}
dt{color:#4b5866;font-size:.85rem}dd{margin:0;font-weight:600;overflow-wrap:anywhere}
.charts{gap:1.5rem;grid-template-columns:repeat(auto-fill,minmax(min(30rem,100%),1fr))}
figure{margin:0}figcaption,summary{font-weight:600}img{width:100%}
details{margin:.6rem 0;overflow-x:auto}summary{cursor:pointer}summary span{font-weight:400}
table{border-collapse:collapse;font-size:.87rem;font-variant-numeric:tabular-nums}
th,td{padding:.2rem .7rem;border-bottom:1px solid #dde3e9;text-align:left;white-space:nowrap}
.n{text-align:right}
"""


def report_html(
    title: str,
    headline: Sequence[tuple[str, str]],
    notes: Sequence[str],
    charts: Sequence[Chart],
    tables: Mapping[str, Excerpt],
) -> str:
    figures = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in headline)
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<link rel="icon" href="data:,"><title>{escape(title)}</title>',
            f"<style>{_STYLE}</style></head><body><h1>{escape(title)}</h1>",
            f"<dl>{''.join(figures)}</dl>",
            f"<ul>{''.join(f'<li>{escape(note)}</li>' for note in notes)}</ul>",
            f'<div class="charts">{"".join(map(_figure, charts))}</div>',
            "<h2>Tables</h2>",
            *(_table(name, *excerpt) for name, excerpt in tables.items()),
            "</body></html>\n",
        ]
    )


def _figure(chart: Chart) -> str:
    from goaround.planning.drawing import svg

    title, picture = escape(chart.title), b64encode(svg(chart).encode()).decode()
    image = f'<img alt="{title}" src="data:image/svg+xml;base64,{picture}">'
    return f"<figure><figcaption>{title}</figcaption>{image}</figure>"


def _table(name: str, header: Sequence[str], rows: Sequence[Sequence[Any]], count: int) -> str:
    numeric = [any(type(row[at]) in (int, float) for row in rows) for at in range(len(header))]

    def line(tag: str, cells: Sequence[Any]) -> str:
        opened = (f'<{tag} class="n">' if right else f"<{tag}>" for right in numeric)
        pairs = zip(opened, cells, strict=True)
        return f"<tr>{''.join(f'{start}{_shown(cell)}</{tag}>' for start, cell in pairs)}</tr>"

    part = f"the first {len(rows)} of " if len(rows) < count else ""
    size = f"{part}{count:,} row{'' if count == 1 else 's'}"
    body = line("th", header) + "".join(line("td", row) for row in rows)
    summary = f"<summary>{escape(name)} <span>({size})</span></summary>"
    return f"<details{' open' if count <= 12 else ''}>{summary}<table>{body}</table></details>"


def _shown(cell: Any) -> str:
    if type(cell) is float:
        return f"{cell:,.0f}" if abs(cell) >= 1e4 else f"{cell:,.6g}"
    return "" if cell is None else escape(f"{cell:,}" if type(cell) is int else str(cell))
