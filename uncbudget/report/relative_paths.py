"""A result that names files from its budget's folder, so that its report is the same anywhere."""

from __future__ import annotations

import re
from dataclasses import replace

from uncbudget.reading.files import STANDARD_INPUT, path_from
from uncbudget.result import Result


def with_relative_paths(result: Result) -> Result:
    files = (file for file in result.digests or () if file != STANDARD_INPUT)
    paths = {file: path_from(result.file, file) for file in files}
    if all(file == path for file, path in paths.items()):
        return result
    longest_first = sorted(paths, key=len, reverse=True)
    pattern = re.compile(rf"(?<![\w/.\\-])(?:{'|'.join(map(re.escape, longest_first))})(?![\w/])")

    def mended(text: str) -> str:
        return pattern.sub(lambda found: paths[found[0]], text)

    table = result.points_table
    return replace(
        result,
        file=mended(result.file),
        digests={mended(file): digest for file, digest in result.digests.items()},
        points_table=table and replace(table, file=mended(table.file)),
        reductions=tuple(replace(r, summary=mended(r.summary)) for r in result.reductions),
        checks=tuple(replace(check, message=mended(check.message)) for check in result.checks),
        warnings=tuple(
            replace(warning, file=mended(warning.file), message=mended(warning.message))
            for warning in result.warnings
        ),
    )
