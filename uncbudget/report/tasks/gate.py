"""What `check` found, as text, JSON, GitHub annotations or JUnit XML."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from uncbudget.errors import Place, counted, printable
from uncbudget.plain_data import plain_data
from uncbudget.report.formats.json import dumps
from uncbudget.report.screen import Screen
from uncbudget.result import Check
from uncbudget.tasks.gate import Checked


def _failure(check: Check) -> str:
    return f"{Place(check.file, check.line)}: {check.output} {check.name}: {check.message}"


def as_text(checked: Checked, strict: bool, screen: Screen) -> Iterator[str]:
    failed = [check for check in checked.checks if not check.passed]
    if checked.errors:
        label, style = "ERROR", "bold red"
    elif checked.passed(strict):
        label, style = "ok", "green"
    else:
        label, style = "FAIL", "bold red"
    tally = _tally(checked, len(failed))
    yield screen.styled(label.ljust(5), style) + screen.line(f" {checked.file}  ({tally})")
    for check in failed:
        yield screen.line(f"      {_failure(check)}")


def _tally(checked: Checked, failures: int) -> str:
    if checked.errors:
        return counted(len(checked.errors), "error")
    tally = counted(len(checked.checks), "check") if checked.checks else "no checks"
    if failures:
        tally = f"{failures} of {tally} failed"
    if checked.warnings:
        tally += ", " + counted(len(checked.warnings), "warning")
    return tally


def closing_count(found: Sequence[Checked], strict: bool) -> str:
    budgets = [checked for checked in found if checked.kind == "budget"]
    instruments = [checked for checked in found if checked.kind == "instrument"]
    skipped = len(found) - len(budgets) - len(instruments)
    of_instruments = f"{counted(len(instruments), 'instrument file')}; " if instruments else ""
    if faulty := sum(1 for checked in instruments if not checked.passed(strict)):
        of_instruments = f"{faulty} of {counted(len(instruments), 'instrument file')} faulty; "
    broken = sum(1 for checked in budgets if checked.errors)
    passed = sum(1 for checked in budgets if checked.passed(strict))
    failed = len(budgets) - passed - broken
    unchecked = sum(1 for checked in budgets if not checked.checks and not checked.errors)
    return (
        f"{counted(len(budgets), 'budget')}: {passed} passed, {failed} failed, "
        f"{broken} with errors; {unchecked} had no checks; "
        f"{of_instruments}{counted(skipped, 'other YAML file')} skipped"
    )


def as_json(checked: Checked, strict: bool) -> str:
    errors = []
    for problem in checked.errors:
        file, line, column, _ = problem.place or Place(checked.file)
        errors.append(
            {
                "message": problem.message,
                "file": file,
                "line": line,
                "column": column,
                "hint": problem.hint,
            }
        )
    lists = {
        "checks": plain_data(checked.checks),
        "warnings": plain_data(checked.warnings),
        "errors": errors,
    }
    return dumps({"file": checked.file, "passed": checked.passed(strict), **lists}) + "\n"


def as_annotations(checked: Checked, strict: bool) -> Iterator[str]:
    for problem in checked.errors:
        yield _annotation(
            "error",
            problem.place or Place(checked.file),
            "uncbudget",
            f"{problem.message}; {problem.hint}",
        )
    for check in checked.checks:
        if not check.passed:
            yield _annotation(
                "error",
                Place(check.file, check.line),
                f"{check.output} {check.name}",
                check.message,
            )
    for warning in checked.warnings:
        yield _annotation(
            "error" if strict else "warning",
            Place(warning.file, warning.line),
            warning.code,
            warning.message,
        )


def _annotation(level: str, place: Place, title: str, message: str) -> str:
    def data(text: object) -> str:
        return printable(str(text)).replace("%", "%25")

    given = {"file": place.file, "line": place.line, "col": place.column, "title": title}
    properties = (
        f"{key}={data(value).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in given.items()
        if value
    )
    return f"::{level} {','.join(properties)}::{data(message)}\n"


class _JUnitCase(NamedTuple):
    name: str
    tag: str  # "failure" or "error", should it not pass
    complaints: list[str]  # none if it passes


def as_junit(budgets: Sequence[Checked], strict: bool) -> bytes:
    """A suite for each budget, and a case for each check."""
    root = ElementTree.Element("testsuites", name="uncbudget")
    root.extend([_junit_suite(checked, strict) for checked in budgets])
    for element in (root, *root):
        for attribute, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _junit_cases(checked: Checked, strict: bool) -> Iterator[_JUnitCase]:
    for check in checked.checks:
        complaints = [] if check.passed else [_failure(check)]
        yield _JUnitCase(f"{check.output} {check.name}", "failure", complaints)
    if not checked.checks:
        complaints = [line for problem in checked.errors for line in problem.render().split("\n")]
        yield _JUnitCase("evaluates", "error", complaints)
    if strict and checked.warnings:
        complaints = [f"{Place(w.file, w.line)}: {w.message} [{w.code}]" for w in checked.warnings]
        yield _JUnitCase("no warnings", "failure", complaints)


def _junit_suite(checked: Checked, strict: bool) -> ElementTree.Element:
    file = printable(checked.file)
    suite = ElementTree.Element("testsuite", name=file)
    seen: Counter[str] = Counter()
    for name, tag, complaints in _junit_cases(checked, strict):
        # CI servers keep one case of each name, so a pass could hide a failure.
        seen[name] += 1
        unique = printable(name if seen[name] == 1 else f"{name} ({seen[name]})")
        case = ElementTree.SubElement(suite, "testcase", classname=file, name=unique, file=file)
        if lines := list(map(printable, complaints)):
            ElementTree.SubElement(case, tag, message=lines[0]).text = "\n".join(lines)
    return suite
