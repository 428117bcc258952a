"""The cells of the tables that every readable format shares. A table's first row is its header."""

from __future__ import annotations

from collections.abc import Mapping

from uncbudget.numerals import MISSING, as_written, significant, trimmed
from uncbudget.report import figures
from uncbudget.result import (
    FitResult,
    IntermediateResult,
    Result,
)

_LEAST_CORRELATION_SHOWN = 0.005


def input_table(result: Result) -> list[list[str]]:
    table = [["input", "estimate", "unit", "u", "dof", "description"]]
    for name, quantity in result.inputs.items():
        estimate = figures.estimate(quantity.value, quantity.u)
        if quantity.written:
            estimate = as_written(quantity.value, quantity.written)
        u = "exact" if quantity.u == 0 else significant(quantity.u)
        dof = figures.dof(quantity.dof)
        table.append([name, estimate, quantity.unit, u, dof, quantity.description])
    return table


def intermediate_table(found: Mapping[str, IntermediateResult]) -> list[list[str]]:
    table = [["step", "value", "u", "unit"]]
    for name, each in found.items():
        value = MISSING
        if each.value is not None:
            value = figures.beside_u(each.value, each.u) if each.u else trimmed(each.value, 8)
        table.append([name, value, "exact" if each.u == 0 else significant(each.u), each.unit])
    return table


def fit_table(fit: FitResult) -> list[list[str]]:
    """A row for each coefficient, with its correlation with each of the others."""
    names = fit.names
    table = [["", "value", "u", *(f"r with {name}" for name in names)]]
    for name, value, u, correlations in zip(
        names, fit.coefficients, fit.u, fit.correlation, strict=True
    ):
        cells = [name, figures.beside_u(value, u, 2), significant(u, 4)]
        table.append(cells + [f"{r:.4f}" for r in correlations])
    return table


def output_correlations(result: Result) -> list[list[str]]:
    """The matrix of the outputs that are correlated with another; nothing if none is."""
    matrix = result.correlation
    names = [
        name
        for name, row in matrix.items()
        if any(
            other != name and abs(r or 0) >= _LEAST_CORRELATION_SHOWN for other, r in row.items()
        )
    ]
    if not names:
        return []
    rows = [[a, *(figures.correlation(matrix[a][b]) for b in names)] for a in names]
    return [["", *names], *rows]


def check_table(result: Result) -> list[list[str]]:
    rows = [
        ["holds" if check.passed else "FAILS", check.output, check.name, check.message]
        for check in result.checks
    ]
    return [["outcome", "quantity", "check", "detail"], *rows]


def instrument_table(result: Result) -> list[list[str]]:
    rows = [
        [each.name, *(text or MISSING for text in (each.id, each.certificate, each.due)), each.file]
        for each in result.instruments
    ]
    return [["instrument", "id", "certificate", "due", "file"], *rows]


def warning_table(result: Result) -> list[list[str]]:
    table = [["code", "where", "warning"]]
    for warning in result.warnings:
        where = f"{warning.file}:{warning.line}" if warning.line else warning.file
        table.append([warning.code, where, warning.message])
    return table
