"""What the report of a result says, and in what order: one list of blocks for every medium."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Literal

import numpy as np

from uncbudget.report import budget_lines, figures, tables, wording
from uncbudget.report.blocks import (
    BlankLine,
    Block,
    BudgetBlock,
    EquationsBlock,
    Heading,
    MatrixBlock,
    Medium,
    MetadataBlock,
    Only,
    OutputSection,
    Paragraph,
    Phrases,
    PointsBlock,
    ResultsHeader,
    TableBlock,
    TextHistogram,
    Title,
    table_of_numbers,
)
from uncbudget.result import (
    Check,
    FitResult,
    InputResult,
    IntermediateResult,
    OutputResult,
    PointTable,
    Reduction,
    Result,
    quantified,
)
from uncbudget.version import VERSION
from uncbudget.warning_codes import MISREAD_FORMULA

TERMINAL, DOCUMENT, WORKBOOK = Medium.TERMINAL, Medium.DOCUMENT, Medium.WORKBOOK
_FINDING_COLOURS = {"agrees": "green", "conservative": "green", "differs": "red"}
_DECISION_COLOURS = {"pass": "green", "fail": "red"}


def title_of(result: Result) -> str:
    return result.title or result.file


def blocks_of(result: Result, summary: bool, among_others: bool = False) -> Iterator[Block]:
    """The whole report. A section that is listed twice stands elsewhere in another medium."""
    yield Title(title_of(result))
    yield _metadata(result, among_others)
    yield from _description(result, summary)
    if not summary:
        yield Only(TERMINAL, _reductions(result))
    yield Only(DOCUMENT, _results(result))
    yield Only(TERMINAL | DOCUMENT, _use_of_table(result))
    if result.points is not None:
        yield from _points(result.points, result.file)
        yield from _doubt_of_formula(result)
    yield ResultsHeader()
    if summary:
        yield Only(TERMINAL, _outputs_in_brief(result))
        yield Only(WORKBOOK, _outputs(result))
    else:
        yield Only(DOCUMENT, _model(result))
        yield Only(DOCUMENT, _inputs(result))
        yield Only(TERMINAL | DOCUMENT, _intermediates(result.intermediates))
        yield from _outputs(result)
    yield Only(WORKBOOK, _model(result))
    yield Only(WORKBOOK, _intermediates(result.intermediates))
    yield Only(WORKBOOK, _use_of_table(result))
    if not summary:
        yield from _correlations(result)
        yield Only(DOCUMENT | WORKBOOK, _reductions(result))
    yield from _regions(result)
    yield Only(
        DOCUMENT | WORKBOOK if summary else DOCUMENT | WORKBOOK | TERMINAL, _instruments(result)
    )
    # The terminal has each decision under its output, and the warnings on standard error.
    yield Only(DOCUMENT | WORKBOOK, _conformity(result))
    yield from _checks(result)
    yield Only(DOCUMENT | WORKBOOK, _warnings(result))
    yield Only(DOCUMENT | WORKBOOK, _traceability(result))


def _metadata(result: Result, among_others: bool) -> Block:
    entries = {key: figures.flat_text(value) for key, value in result.metadata.items()}
    if result.date:
        entries["date of measurement"] = result.date
    # A budget without a title already has its file for one.
    return MetadataBlock(entries, result.file if among_others and result.title else "")


def _description(result: Result, summary: bool) -> Iterator[Block]:
    if result.description:
        media = DOCUMENT if summary else DOCUMENT | TERMINAL
        yield Only(media, [Paragraph(result.description.strip())])
        yield Only(WORKBOOK, [Paragraph(result.description)])


def _results(result: Result) -> Iterator[Block]:
    """The statements, ahead of the budgets that lead to them."""
    yield Heading(2, "Results")
    for name, output in result.outputs.items():
        yield Paragraph(output.statement, "statement")
        yield from _detection(name, output)
        if output.floored:
            yield from _cmc(output)
        if output.conformity:
            yield Paragraph(wording.decision(output.conformity, output))
        if output.method == "gum" and _differs(output):
            yield Paragraph("Monte Carlo differs from this result; see its budget.", "strong")
    if not result.passed:
        yield Paragraph("At least one check fails; see Checks.", "strong")
    if result.warnings:
        yield Paragraph("Read the warnings below before you use these results.", "strong")


def _doubt_of_formula(result: Result) -> Iterator[Block]:
    """Monte Carlo agrees with a misread formula too, and the warning comes only at the end."""
    codes = sorted({warning.code for warning in result.warnings} & set(MISREAD_FORMULA))
    if codes:
        text = f"A formula in this budget is in doubt; see the warning ({', '.join(codes)})."
        yield Only(TERMINAL, [Paragraph(text, "strong", "yellow")])


def _differs(output: OutputResult) -> bool:
    return output.validation is not None and output.validation.finding == "differs"


def _use_of_table(result: Result) -> Iterator[Block]:
    if result.points_table is not None:
        yield Paragraph(wording.use_of_table(result.points_table))


def _points(table: PointTable, file: str) -> Iterator[Block]:
    yield PointsBlock(table, file)
    yield BlankLine()
    yield Only(TERMINAL | DOCUMENT, _notes_on_points(table))
    yield Only(TERMINAL, [Paragraph("Add --point N to see one point's full budget.", "note")])
    yield Only(DOCUMENT, _charts_of_points(table))


def _notes_on_points(table: PointTable) -> Iterator[Block]:
    rules = [
        wording.point_rule(name, table.figures[name].tolerance, output.conformity, output.method)
        for name, _, output in _widest_points(table)
        if output.conformity
    ]
    if any(each.floored is not None and each.floored.any() for each in table.figures.values()):
        rules.insert(0, "* The computed U is below the CMC, so the CMC is reported.")
    for sentence in (*rules, *wording.point_faults(table)):
        yield Paragraph(sentence, hang=2)


def _widest_points(table: PointTable) -> list[tuple[str, int, OutputResult]]:
    """Each output's name, the number of the point with its largest U, and its result there."""
    if len(table.faults.keys() | table.unquantified) == len(table):
        return []
    widest = {name: int(np.nanargmax(columns.U)) for name, columns in table.figures.items()}
    return [(name, index + 1, quantified(table[index])[name]) for name, index in widest.items()]


def _model(result: Result) -> Iterator[Block]:
    if result.equations:
        yield Heading(2, "Model")
        yield EquationsBlock(result.equations)
        yield from map(Paragraph, wording.listed_units(result))


def _inputs(result: Result) -> Iterator[Block]:
    if result.inputs:
        yield Heading(2, "Inputs")
        yield TableBlock(tables.input_table(result), "wnwnnt")


def _intermediates(
    found: Mapping[str, IntermediateResult], heading: bool = True
) -> Iterator[Block]:
    if found and heading:
        yield Heading(2, "Intermediate results")
    if found:
        yield TableBlock(tables.intermediate_table(found), "wnnw")


def _outputs(result: Result) -> Iterator[Block]:
    for name, output in result.outputs.items():
        blocks = chain(_budget(name, output, result.inputs), _doubt_of_formula(result))
        yield OutputSection(name, name, output, blocks)
    if result.points is not None:
        yield Only(DOCUMENT | WORKBOOK, _outputs_at_widest_points(result.points, result))


def _outputs_at_widest_points(table: PointTable, result: Result) -> Iterator[Block]:
    for name, number, output in _widest_points(table):
        heading = f"{name} at point {number}, where its U is largest"
        point = table[number - 1]
        data = _data_of(point.reductions, point.inputs, result)
        blocks = chain(
            data,
            _intermediates(point.intermediates, heading=False),
            _budget(name, output, point.inputs),
        )
        yield OutputSection(name, heading, output, blocks)


def _outputs_in_brief(result: Result) -> Iterator[Block]:
    for name, output in result.outputs.items():
        yield BlankLine()
        yield Paragraph(output.statement, "strong", wraps=False)
        yield from _detection(name, output)
        if output.floored:
            yield from _cmc(output)
        yield from _monte_carlo(output)
        yield from _decision(output)
        yield from _doubt_of_formula(result)


def _budget(name: str, output: OutputResult, inputs: Mapping[str, InputResult]) -> Iterator[Block]:
    yield BudgetBlock(output, inputs)
    yield Only(TERMINAL | DOCUMENT, _under_the_budget(output))  # a sheet has these in its cells
    yield Only(WORKBOOK, _cmc(output))
    if output.mcm or output.validation or output.conformity or output.detection:
        yield BlankLine()
    yield from _detection(name, output)
    yield from _monte_carlo(output)
    if output.method == "mcm" or _differs(output):  # then the shape matters
        yield TextHistogram(output)
    yield Only(TERMINAL, _decision(output))
    yield Only(DOCUMENT, _charts_of_output(name, output))


def _under_the_budget(output: OutputResult) -> Iterator[Block]:
    if output.budget:
        if notes := budget_lines.notes_on(output):
            yield Phrases(notes, " ", "note")
        yield BlankLine()
    yield Phrases(wording.gum_figures(output), ", ")
    yield from _cmc(output)
    yield BlankLine()
    yield Paragraph(output.statement, "strong", indent=4, wraps=False)


def _detection(name: str, output: OutputResult) -> Iterator[Block]:
    if output.detection:
        yield from map(Paragraph, wording.detection(name, output.detection, output.unit))


def _cmc(output: OutputResult) -> Iterator[Block]:
    if output.cmc is not None:
        yield Paragraph(wording.against_cmc(output))


def _monte_carlo(output: OutputResult) -> Iterator[Block]:
    validation = output.validation
    if output.mcm:
        is_settled = validation and validation.finding in ("agrees", "conservative")
        media = DOCUMENT | WORKBOOK
        if output.method == "mcm" or not is_settled:
            media |= TERMINAL
        yield Only(media, [Paragraph(wording.monte_carlo(output.mcm, output.unit))])
    if validation:
        style: Literal["", "strong"] = "strong" if _differs(output) else ""
        yield Paragraph(validation.explanation, style, _FINDING_COLOURS.get(validation.finding, ""))
        verdict = wording.strict_verdict(validation, output.unit)
        yield Only(DOCUMENT | WORKBOOK, [Paragraph(verdict, "note")])


def _decision(output: OutputResult, prefix: str = "") -> Iterator[Block]:
    if conformity := output.conformity:
        colour = _DECISION_COLOURS.get(conformity.decision, "yellow")
        yield Paragraph(prefix + wording.decision(conformity, output), "strong", colour)
        yield Paragraph(wording.decision_figures(conformity, output))


def _correlations(result: Result) -> Iterator[Block]:
    between_inputs = wording.input_correlations(result)
    between_outputs = tables.output_correlations(result)
    if between_inputs or between_outputs:
        yield Heading(2, "Correlations")
    for sentence in between_inputs:
        yield Paragraph(sentence, hang=2)
    if between_outputs:
        yield Paragraph("Between the outputs:")
        yield MatrixBlock(between_outputs)


def _regions(result: Result) -> Iterator[Block]:
    if result.regions:
        yield Heading(2, "Coverage regions")
        yield from (Paragraph(wording.region(region), hang=2) for region in result.regions)
        yield Only(DOCUMENT, _charts_of_regions(result))


def _reductions(result: Result) -> Iterator[Block]:
    # With points, an instrument's reading is shown beside the budget of one point.
    data = list(_data_of(result.reductions, result.inputs if result.points is None else {}, result))
    if data or result.fits:
        yield Heading(2, "Data reductions", in_terminal="Data")
    yield from data
    for name, fit in result.fits.items():
        yield Paragraph(wording.fit_summary(name, fit), hang=2)
        yield table_of_numbers(tables.fit_table(fit))
        yield Only(DOCUMENT, _charts_of_fit(name, fit))


def _data_of(
    reductions: Iterable[Reduction], inputs: Mapping[str, InputResult], result: Result
) -> Iterator[Block]:
    for reduction in reductions:
        yield Paragraph(f"{reduction.input}, {reduction.component}: {reduction.summary}.", hang=2)
    for name, quantity in inputs.items():
        if quantity.instrument:
            yield Paragraph(wording.reading(name, quantity.instrument, result.instruments), hang=2)


def _instruments(result: Result) -> Iterator[Block]:
    if result.instruments:
        yield Heading(2, "Instruments")
        lines = [Paragraph(wording.instrument(each), hang=2) for each in result.instruments]
        yield TableBlock(tables.instrument_table(result), "twwwt", in_terminal=lines)


def _conformity(result: Result) -> Iterator[Block]:
    if any(output.conformity for output in result.outputs.values()):
        yield Heading(2, "Conformity")
    for name, output in result.outputs.items():
        yield from _decision(output, prefix=f"{name}. ")


def _checks(result: Result) -> Iterator[Block]:
    if result.checks:
        yield Heading(2, "Checks")
        lines = [_check_as_line(check) for check in result.checks]
        yield TableBlock(tables.check_table(result), "wwwt", in_terminal=lines)


def _check_as_line(check: Check) -> Paragraph:
    name = f"{check.output} {check.name}"
    if check.passed:
        return Paragraph(f"ok    {name}: {check.message}", hang=6)
    where = f" (line {check.line})" if check.line else ""
    return Paragraph(f"FAIL  {name}{where}: {check.message}", "strong", "red", hang=6)


def _warnings(result: Result) -> Iterator[Block]:
    if result.warnings:
        yield Heading(2, "Warnings")
        yield TableBlock(tables.warning_table(result), "wtt")


def _traceability(result: Result) -> Iterator[Block]:
    yield Heading(2, "Traceability")
    if result.seed is None:
        seed = "Monte Carlo was not run."
    else:
        seed = f"Monte Carlo seed: {result.seed}."
    yield Paragraph(f"Evaluated by uncbudget {VERSION}. {seed}")
    if result.overrides:
        yield Paragraph(f"Changed from the file for this run: {', '.join(result.overrides)}.")
    if result.digests:
        yield TableBlock([("file read", "SHA-256"), *result.digests.items()], "tc")


# These are generators, so that only a medium that shows charts loads them.


def _charts_of_points(table: PointTable) -> Iterator[Block]:
    from uncbudget.report import charts

    yield from charts.charts_of_points(table)


def _charts_of_output(name: str, output: OutputResult) -> Iterator[Block]:
    from uncbudget.report import charts

    yield from charts.charts_of_output(name, output)


def _charts_of_fit(name: str, fit: FitResult) -> Iterator[Block]:
    from uncbudget.report import charts

    yield charts.fit_chart(name, fit)


def _charts_of_regions(result: Result) -> Iterator[Block]:
    from uncbudget.report import charts

    yield from charts.charts_of_regions(result)
