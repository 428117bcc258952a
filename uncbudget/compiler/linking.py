"""From a budget, and the budgets that it links to, to one compiled model."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import field, replace
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from uncbudget import limits
from uncbudget.compiler.budget_file import BudgetFile, Shared
from uncbudget.compiler.correlations.couplings import Coupling
from uncbudget.compiler.correlations.groups import build_groups
from uncbudget.compiler.inputs import has_value, is_uncertain, readings_by_point
from uncbudget.compiler.regions import regions_of
from uncbudget.compiler.reporting import coverage_rule
from uncbudget.errors import BudgetError, Place, Problem, Problems, error, listed, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node, error_leaf, parameter
from uncbudget.model.compiled import Model, MonteCarloSettings
from uncbudget.model.instruments import CommonCertificate
from uncbudget.model.points import Points
from uncbudget.reading.files import Reader, beside, real_path
from uncbudget.reading.text import Map, Text
from uncbudget.reading.yaml_tree import to_python
from uncbudget.records import frozen
from uncbudget.result import Check, InstrumentResult
from uncbudget.spec.budget import BudgetSpec, Coverage, MonteCarlo, Report
from uncbudget.spec.components import Link
from uncbudget.spec.loading import read_budget
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import Unit

if TYPE_CHECKING:
    from uncbudget.compiler.points.per_point import PerPoint
    from uncbudget.compiler.points.targets import PointsPlan


@frozen
class Overrides:
    """What a caller changes without editing the file."""

    values: Mapping[str, Text] = field(default_factory=dict)
    points_file: str | None = None
    method: str | None = None
    coverage: Coverage | None = None
    monte_carlo: MonteCarlo | None = None
    keep_going: bool = False
    today: date | None = None  # stands in for a budget's missing `date`
    measured_on: date | None = None  # takes the place of its `date`
    is_for_reading: bool = False  # by people, and not by programs

    def described(self) -> tuple[str, ...]:
        changes: list[tuple[str, object]] = [*self.values.items()]
        if self.method:
            changes.append(("method", self.method))
        for section in filter(None, (self.coverage, self.monte_carlo)):
            changes += section.given.items()
        return tuple(f"{name} = {value}" for name, value in changes)


def compile_budget(
    spec: BudgetSpec, file: str, reader: Reader, problems: Problems, overrides: Overrides
) -> Model:
    """Adds to `problems`, and raises BudgetError if it then holds any."""
    try:
        with np.errstate(all="ignore"):
            return _Compiler(reader, problems, overrides).model(spec, file)
    except RecursionError:
        hint = "shorten the chain of amounts that depend on each other"
        raise error("this budget is nested too deeply", Place(file), hint) from None


class _Compiler:
    def __init__(self, reader: Reader, problems: Problems, overrides: Overrides) -> None:
        self.shared = Shared(reader, problems, error_leaf(), self.follow, overrides.is_for_reading)
        self.overrides = overrides
        self.files: dict[str, BudgetFile | None] = {}  # by real path; None if it has errors
        self.chain: list[BudgetFile] = []
        self.method = "both"

    def model(self, spec: BudgetSpec, file: str) -> Model:
        problems = self.shared.problems
        if self.overrides.measured_on:
            spec = spec.model_copy(update={"date": self.overrides.measured_on})
        root = BudgetFile(file, spec, self.shared)
        plan = self.points_plan(root)
        parameters = {name: parameter() for name in (plan.names if plan else ())}
        self.set_values(root, parameters)
        self.method = self.overrides.method or spec.method or ("gum" if plan else "both")
        self.chain.append(root)
        detections = {
            standard_name(name): output.detection
            for name, output in spec.outputs.items()
            if output.detection and not output.detection.broken
        }
        root.inputs.shifts |= {standard_name(d.gross): parameter() for d in detections.values()}
        root.compile(self.overrides.coverage)
        problems.raise_any()
        for name, detection in detections.items():
            from uncbudget.compiler.detection import add_detection

            add_detection(root, name, detection)
        if self.method == "mcm":
            _refuse_cmc(root)
        points = self.points(root, root.context.per_point) if root.context.per_point else None
        files = [*filter(None, self.files.values()), root]
        row_of = {source: row for each in files for row in each.rows for source in row.sources}
        instruments = _instruments(files, root, self.overrides.today)
        couplings = [coupling for each in files for coupling in each.couplings]
        groups = build_groups([*couplings, *instruments.couplings], row_of)
        if spec.order == "2" and (correlated := next((g for g in groups if g.is_correlated), None)):
            raise error(
                "`order: 2` holds only for independent inputs, "
                f"and {listed(correlated.names)} are correlated",
                spec.where("order"),
                "remove it, and use `method: mcm` for a model that is not linear",
            )
        context = root.context
        p = (
            coverage_rule(spec.coverage, None, self.overrides.coverage, spec.place).p
            if spec.regions
            else 0.0
        )
        for doubt in self.shared.reader.doubts.values():
            context.findings.warn(
                "encoding", f"{doubt.message}; it is read as Windows-1252", doubt.place, doubt.hint
            )
        return Model(
            file=file,
            title=spec.title and str(spec.title),
            description=spec.description and str(spec.description),
            metadata=to_python(spec.metadata) if spec.metadata else {},
            allowed_warnings=tuple(spec.allow),
            method=self.method,
            written_method=spec.method,
            order=int(spec.order),
            order_place=spec.where("order"),
            monte_carlo=self.monte_carlo(spec),
            equations=(
                *root.equations.as_written,
                *(root.functions.used.values() if root.functions else ()),
            ),
            unknowns=tuple(map(str, spec.unknowns)),
            inputs=tuple(root.input_quantities),
            outputs=tuple(output.measurand for output in root.outputs.values()),
            regions=tuple(regions_of(spec.regions, list(root.outputs), p)),
            intermediates=tuple(root.intermediates),
            sources=tuple(row_of),
            groups=tuple(groups),
            rows=tuple(root.rows),
            row_of=row_of,
            bias_leaf=self.shared.bias_leaf,
            guards=tuple(
                guard
                for each in files
                for guard in each.context.findings.guards
                if guard.code not in spec.allow
            ),
            data_checks=(*context.checks, *instruments.checks),
            reductions=tuple(context.reductions),
            fits={curve.name: curve.result for curve in root.curves.values() if curve},
            correlations=tuple(
                summary
                for coupling in (*root.couplings, *instruments.couplings)
                for summary in coupling.summaries()
            ),
            points=points,
            parameters={str(root.inputs.specs[name][0]): node for name, node in parameters.items()},
            digests=dict(self.shared.reader.digests),
            overrides=self.overrides.described(),
            date=spec.date.isoformat() if spec.date else None,
            instruments=instruments.summaries,
            common_certificates=instruments.certificates,
        )

    def monte_carlo(self, spec: BudgetSpec) -> MonteCarloSettings:
        settings = spec.mcm or MonteCarlo.model_construct(given=Map((), Place(spec.place.file)))
        if given := self.overrides.monte_carlo:
            changes = {key: getattr(given, key) for key in given.given_keys}
            settings = settings.model_copy(update=changes)
        return MonteCarloSettings(
            settings.trials,
            settings.max_trials,
            settings.seed,
            settings.interval,
            settings.digits,
            settings.finite_dof,
            settings.simultaneous_dof,
            spec.where("mcm"),
        )

    def points_plan(self, root: BudgetFile) -> PointsPlan | None:
        path, keep_going = self.overrides.points_file, self.overrides.keep_going
        if path is None and root.spec.points is None:
            return None
        from uncbudget.compiler.points.per_point import PerPoint
        from uncbudget.compiler.points.plan import PointsReader
        from uncbudget.compiler.points.targets import InputToSet, WantedReadings

        inputs = {
            name: InputToSet(
                spec.column,
                spec.description or "",
                is_uncertain(spec),
                spec.link is not None,
                has_value(spec),
            )
            for name, (_, spec) in root.inputs.specs.items()
        }
        wanted = [WantedReadings(*each) for each in readings_by_point(root.spec)]
        equations = root.equations.names
        reader = PointsReader(
            inputs, wanted, equations, root.context.data, keep_going, _has_limits(root.spec)
        )
        plan = reader.plan(root.spec.points, path)
        root.context.per_point = PerPoint(plan, keep_going)
        return plan

    def points(self, root: BudgetFile, per_point: PerPoint) -> Points:
        from uncbudget.compiler.points.targets import Target
        from uncbudget.compiler.points_layout import laid_out

        targets = {}
        for name in root.inputs.specs:
            subject, mean = root.inputs.estimate(name).subject, per_point.means.get(name)
            targets[name] = Target(subject.name, subject.unit, root.inputs.own_value(name), mean)
        return laid_out(per_point.added_to(per_point.plan.finish(targets)), root)

    def set_values(self, root: BudgetFile, parameters: dict[str, Node]) -> None:
        root.overrides.update(parameters)
        for written, text in self.overrides.values.items():
            name = standard_name(written)
            if name not in root.inputs.specs:
                hint = suggestion(name, root.inputs.specs, "inputs")
                raise error(f"`{written}` is not an input of {root.file}", text.place, hint)
            if name in parameters:
                hint = "leave it out of one of them"
                raise error(f"{name} is set both here and by the points", text.place, hint)
            root.overrides[name] = text

    def follow(self, origin: BudgetFile, link: Link) -> tuple[Quantity, Unit]:
        link.require_intact()
        path = beside(origin.file, link.file)
        identity = real_path(path)
        trail = " -> ".join([*(each.file for each in self.chain), path])
        if any(os.path.realpath(each.file) == identity for each in self.chain):
            hint = "a result cannot trace back to itself; give one of these inputs a value"
            raise error(f"these budgets link in a cycle: {trail}", link.file.place, hint)
        if identity not in self.files:
            limits.enforce(
                len(self.chain),
                limits.LINK_DEPTH,
                "linked files in one chain",
                link.file.place,
                "shorten the chain",
            )
            self.files[identity] = None
            self.files[identity] = self.linked_file(path, link, trail)
        linked = self.files[identity]
        if linked is None:
            raise BudgetError()
        self.check_link(origin, linked, link)
        names = list(linked.outputs)
        name = standard_name(link.output or (names[0] if len(names) == 1 else ""))
        if name not in names:
            wrong = f"no output `{link.output}`" if link.output else f"{len(names)} outputs"
            hint = f"name one with `output`: {listed(names)}"
            raise error(f"{path} has {wrong}", link.where("output"), hint)
        return linked.outputs[name].reported, linked.outputs[name].unit

    def linked_file(self, path: str, link: Link, trail: str) -> BudgetFile:
        problems = Problems()
        with problems.gather():
            spec = read_budget(self.shared.reader, path, problems, link.file.place)
            linked = BudgetFile(
                path, spec, replace(self.shared, problems=problems, is_for_reading=False)
            )
            self.chain.append(linked)
            try:
                linked.compile()
            finally:
                self.chain.pop()
            problems.raise_any()
            return linked
        raise BudgetError(*(_with_trail(problem, trail) for problem in problems.error().problems))

    def check_link(self, origin: BudgetFile, linked: BudgetFile, link: Link) -> None:
        if linked.spec.points is not None:
            hint = "link to a budget for the one point that you use"
            raise error(
                f"{linked.file} has points, so it has no single result", link.file.place, hint
            )
        needs = ""
        if linked.spec.order == "2":
            needs = "order: 2"
        elif linked.spec.method == "mcm":
            needs = "method: mcm"
        covered = self.method == "mcm" or (needs == "order: 2" and self.chain[0].spec.order == "2")
        if needs and not covered:
            origin.context.findings.warn(
                "linked-method",
                f"{linked.file} has `{needs}`, but here it is propagated without that, "
                "so its u may differ from the one it reports",
                link.file.place,
                f"add `{needs}` to the budget that you evaluate",
            )


def _with_trail(problem: Problem, trail: str) -> Problem:
    if trail in problem.message:
        return problem
    return replace(problem, message=f"{problem.message} (chain: {trail})")


def _has_limits(spec: BudgetSpec) -> bool:
    def has_one(report: Report | None) -> bool:
        return report is not None and report.has("quantification_limit")

    of_outputs = [has_one(output.report) for output in spec.outputs.values()]
    return has_one(spec.report) or (bool(of_outputs) and all(of_outputs))


def _refuse_cmc(root: BudgetFile) -> None:
    for output in root.outputs.values():
        if cmc := output.measurand.cmc:
            raise error(
                "`cmc` raises U, and `method: mcm` reports an interval in place of U",
                cmc.text.place,
                "use the method `both`, or replace `cmc` with the check `require: {min_U: …}`",
            )


class _Instruments(NamedTuple):
    summaries: tuple[InstrumentResult, ...] = ()
    checks: tuple[Check, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    certificates: tuple[CommonCertificate, ...] = ()


def _instruments(files: list[BudgetFile], root: BudgetFile, today: date | None) -> _Instruments:
    uses = [(use, each) for each in files for use in each.inputs.uses]
    if not uses:
        return _Instruments()
    from uncbudget.compiler.instruments.together import UsedTogether

    together = UsedTogether((use for use, _ in uses), root.context.findings)
    # A linked result with a date of its own was measured then.
    checks = (
        use.instrument.due_check(
            use.input.name, each.spec.date or root.spec.date or today, use.place
        )
        for use, each in uses
    )
    return _Instruments(
        tuple(instrument.summary(root.file) for instrument in together.instruments.values()),
        tuple(filter(None, checks)),
        tuple(together.couplings),
        tuple(together.certificates),
    )
