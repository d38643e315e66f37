"""`plan.json`: a plan's format, its cost, and whatever else the run reported."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from goaround.formats.problems import InputError, InputProblem, Problems, quoted
from goaround.formats.settings import FORMAT, unsupported_format
from goaround.formats.tables import is_present
from goaround.formats.text import read_text

FILE = "plan.json"


def summary_text(summary: Mapping[str, Any]) -> str:
    return json.dumps({"format": FORMAT, **_finite(summary)}, indent=2) + "\n"


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty for a plan that has no such file, as one written by hand may not."""
    path = folder / FILE
    if not is_present(path):
        return {}
    problems = Problems()
    text = read_text(path, problems) or ""
    problems.raise_any()
    advice = 'write an object such as {"format": 1, "cost": 0}, or remove the file'
    try:
        summary = json.loads(text, parse_int=_integer)
    except (ValueError, RecursionError) as error:
        line, reason = getattr(error, "lineno", None), getattr(error, "msg", "too deep")
        fault = InputProblem(str(path), line, None, f"is not JSON ({reason}); {advice}")
        raise InputError([fault]) from None
    if not isinstance(summary, dict):
        raise InputError([InputProblem(str(path), 1, None, f"is not a JSON object; {advice}")])
    version, cost = summary.get("format", FORMAT), summary.get("cost")
    if type(version) is not int or version != FORMAT:
        problems.add(path, None, "format", unsupported_format(version))
    elif cost is not None and not (type(cost) in (int, float) and math.isfinite(cost)):
        problems.add(path, None, "cost", f"{quoted(cost)} is not a number; write one, unquoted")
    problems.raise_any()
    return summary


def _integer(digits: str) -> int | float:
    """Too many digits become infinity, not an integer that no float can hold."""
    return int(digits) if len(digits) < 16 else float(digits)


def _finite(value: Any) -> Any:
    """JSON has no infinity, and a missing bound must not cost the user the plan."""
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    if hasattr(value, "tolist"):  # numpy's
        return _finite(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
