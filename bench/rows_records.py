"""The long runs that have a target. They take about twenty minutes."""

import tempfile

from harness import Bench, Row, measure


def rows(b: Bench) -> list[Row]:
    lines = "".join(f"12T{k}\n" for k in range(1, 302) if k not in (179, 218))
    with tempfile.TemporaryDirectory() as folder:
        batch = measure([b.binary, "batch", "-", "--quiet", "-o", folder], lines, 7200)
    return [
        Row("`graphs 6`", b.invfast(["graphs", "6"]), 60 * b.unit, "60U", 6000),
        Row("one `batch` of the groups of degree 12, but for 12T179 and 12T218", batch, 200 * b.unit, "200U", 0),
    ]
