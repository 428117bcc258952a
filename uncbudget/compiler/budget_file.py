"""Compiling one budget file: its fits, inputs, equations and outputs, in that order."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import field, replace
from typing import TYPE_CHECKING

from uncbudget import limits
from uncbudget.compiler.amounts.reader import Amounts
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.correlations.couplings import Coupling, couplings_of
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.definitions import Definition, define, stating_its_unit
from uncbudget.compiler.estimates import Estimates
from uncbudget.compiler.formulas.curves import Curve
from uncbudget.compiler.formulas.equations import Equations
from uncbudget.compiler.formulas.lowering import FUNCTIONS, Scope
from uncbudget.compiler.inputs import Inputs
from uncbudget.compiler.outputs import CompiledOutput, as_intermediates, compile_output
from uncbudget.compiler.slips.budget import Slips
from uncbudget.compiler.slips.misread_units import warn_of_missing_degree_sign
from uncbudget.errors import (
    MOST_SHOWN,
    BudgetError,
    Place,
    Problems,
    closest,
    error,
    listed,
    suggestion,
)
from uncbudget.formula.parser import check_name, standard_name
from uncbudget.formula.syntax import Equation, symbols_in
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, as_node
from uncbudget.model.compiled import InputQuantity, Intermediate
from uncbudget.model.sources import Row
from uncbudget.reading.files import Reader, beside, real_path
from uncbudget.reading.text import Map, Text
from uncbudget.records import frozen
from uncbudget.spec.budget import BudgetSpec, Coverage, Fit, Output
from uncbudget.spec.components import Link
from uncbudget.spec.loading import read_instrument
from uncbudget.units.conversion import interval_factor
from uncbudget.units.parser import UnitSystem
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import Unit

if TYPE_CHECKING:
    from uncbudget.compiler.fits.curve import FittedCurve
    from uncbudget.compiler.functions import Functions
    from uncbudget.compiler.instruments.instrument import Instrument
    from uncbudget.spec.instrument import InstrumentSpec


@frozen
class Shared:
    """What all the files of one traceability chain have in common."""

    reader: Reader
    problems: Problems
    bias_leaf: Node
    follow: Callable[[BudgetFile, Link], tuple[Quantity, Unit]]
    is_for_reading: bool = False
    # By real path; None for a file whose errors have been reported.
    instruments: dict[str, InstrumentSpec | None] = field(default_factory=dict)


class BudgetFile:
    def __init__(self, file: str, spec: BudgetSpec, shared: Shared) -> None:
        self.file, self.spec, self.shared = file, spec, shared
        self.overrides: dict[str, Text | Node] = {}
        self.inputs = Inputs(
            spec.inputs, self.overrides, lambda link: shared.follow(self, link), self._instrument
        )
        self._instruments: dict[str, Instrument] = {}
        findings = Findings(spec.allow)
        custom = tuple(filter(None, map(str.strip, spec.custom_units)))
        units = UnitSystem(spec.units == "labels", custom, findings)
        taken = {*self.inputs.specs, *map(standard_name, spec.fits)}
        self.equations = Equations(spec.model, taken, spec.unknowns, shared.problems)
        self.estimates = Estimates(
            self.inputs, self.equations, spec.outputs, self._scope, self._solve
        )
        self._solved: dict[str, Definition | None] = {}
        self.functions: Functions | None = None
        if spec.functions:
            from uncbudget.compiler import functions

            curves = [standard_name(name) for name in (*spec.fits, *spec.tables)]
            self.functions = functions.Functions(spec.functions, file, curves, shared.reader)
        own = self.functions.by_name if self.functions else {}
        amounts = Amounts(units, findings, self.estimates, self._table, own)
        self.context = CompileContext(
            units, findings, amounts, DataReader(shared.reader, file, units, findings)
        )
        self.inputs.context = self.context
        self.slips = Slips(units, self.inputs.written_unit, self._spread, self.equations)
        # In these four, None stands for one whose error has been reported.
        self.tables: dict[str, Curve | None] = {}
        self.curves: dict[str, FittedCurve | None] = {}
        self.quantities: dict[str, Quantity | None] = dict.fromkeys(self.equations.unreadable)
        self.rows_of: dict[str, list[Row] | None] = {}
        self.input_quantities: list[InputQuantity] = []
        self.intermediates: list[Intermediate] = []
        self.outputs: dict[str, CompiledOutput] = {}
        self.couplings: list[Coupling] = []

    @property
    def rows(self) -> list[Row]:
        fitted = [row for curve in self.curves.values() if curve for row in curve.rows]
        own = [self.rows_of.get(name) or [] for name in self.inputs.specs]
        added = [rows or [] for name, rows in self.rows_of.items() if name not in self.inputs.specs]
        return [row for rows in (*own, fitted, *added) for row in rows]

    def compile(self, coverage: Coverage | None = None) -> None:
        problems = self.shared.problems
        self._check_names()
        wanted = self._wanted_outputs()
        self._compile_tables()
        for written, fit in self.spec.fits.items():
            name = standard_name(written)
            self.curves[name] = self.context.residuals[name] = None
            with problems.gather():
                self.curves[name] = curve = _fitted(written, fit, self.context)
                self.context.residuals[name] = curve.residuals
        for name in (*self.inputs.specs, *self.equations.in_order()):
            self.quantities[name] = self.rows_of[name] = None
            with problems.gather():
                self._compile_quantity(name, wanted.get(name), coverage)
        if self.equations.conditions and not problems.failed:
            from uncbudget.compiler.unknowns import residual_of

            for condition in self.equations.conditions:  # for their warnings, at the solution
                residual_of(condition, self._scope(), self.slips)
        self.outputs = {name: self.outputs[name] for name in wanted if name in self.outputs}
        correlated = {
            n: rows for n, rows in self.rows_of.items() if rows != [] or n in self.inputs.specs
        }
        self.couplings = couplings_of(self.spec.correlations, correlated, self.context, problems)
        self._warn_of_unused(wanted)
        if not problems.failed:
            self._review_relative_amounts(wanted)

    def _compile_tables(self) -> None:
        for written, spec in self.spec.tables.items():
            from uncbudget.compiler.lookup_tables import LookUpTable

            self.tables[standard_name(written)] = None
            with self.shared.problems.gather():
                self.tables[standard_name(written)] = LookUpTable(written, spec, self.context)

    def _instrument(self, written: Text) -> Instrument:
        from uncbudget.compiler.instruments.instrument import Instrument

        path, specs = beside(self.file, written), self.shared.instruments
        identity = real_path(path)
        if identity not in specs:
            specs[identity] = None
            specs[identity] = read_instrument(self.shared.reader, path, written.place)
        if (spec := specs[identity]) is None:
            raise BudgetError()
        if identity not in self._instruments:
            self._instruments[identity] = Instrument(path, spec, self.context)
        return self._instruments[identity]

    def _check_names(self) -> None:
        seen = set()
        for name in (*self.spec.inputs, *self.spec.unknowns, *self.spec.fits, *self.spec.tables):
            with self.shared.problems.gather():
                check_name(name)
                if standard_name(name) in seen:
                    raise error(
                        f"`{name}` is given twice",
                        name.place,
                        "give each input, unknown, fit and table its own name",
                    )
                is_called = name in self.spec.fits or name in self.spec.tables
                if is_called and name in (*FUNCTIONS, "if", "log"):
                    hint = "rename the fit" if name in self.spec.fits else "rename the table"
                    raise error(f"`{name}` is a built-in function", name.place, hint)
                seen.add(standard_name(name))

    def _wanted_outputs(self) -> dict[str, tuple[Text, Output]]:
        specs: Mapping[Text, Output] = self.spec.outputs
        if not specs:
            names = self.equations.final() if self.spec.model else list(self.spec.inputs)
            specs = {name: Output.model_construct(given=Map((), name.place)) for name in names}
        if not specs and not self.spec.model and not self.spec.fits:
            raise error(
                "this budget has no inputs and no model",
                self.spec.place,
                "`uncbudget init` prints one to start from",
            )
        limits.enforce(
            len(specs),
            limits.OUTPUTS,
            "outputs",
            self.spec.where("outputs"),
            "list the ones you need under `outputs`",
        )
        known = [*self.equations.names, *self.inputs.specs]
        defined = {*known, *self.equations.unreadable}
        for name in specs:
            with self.shared.problems.gather():
                if standard_name(name) not in defined:
                    message = f"the output `{name}` is neither an equation nor an input"
                    raise error(message, name.place, suggestion(name, known, "names"))
        return {standard_name(name): (name, spec) for name, spec in specs.items()}

    def _spread(self, name: str) -> Node:
        sizes = (source.u for row in self.rows_of.get(name) or () for source in row.sources)
        return sum(sizes, as_node(0))

    def _scope(self) -> Scope:
        def curve(name: str) -> Curve | None:
            return self._curve(name) or self._table(name)

        context = self.context
        return Scope(
            self._quantity,
            curve,
            context.units,
            context.findings,
            functions=context.amounts.functions,
        )

    def _compile_quantity(
        self, name: str, wanted: tuple[Text, Output] | None, coverage: Coverage | None
    ) -> None:
        rows: list[Row] = []
        description = ""
        if name in self.inputs.specs:
            written, spec = self.inputs.specs[name]
            compiled = self.inputs.compile(name, self.shared.bias_leaf)
            quantity, rows, unit = compiled.quantity, compiled.rows, compiled.subject.unit
            definition = stating_its_unit(written, quantity, unit)
            warn_of_missing_degree_sign(name, unit, written.place, self.context.findings)
            description = str(spec.description or "")
            use = self.inputs.estimate(name).use
            reading = use.reading if use else None
            self.input_quantities.append(
                InputQuantity(
                    str(written),
                    quantity.node,
                    unit.text,
                    description,
                    reading,
                    self.inputs.text_of(name),
                )
            )
        elif name in self.equations.unknowns:
            written, definition = self.equations.unknowns[name], self._unknown(name)
            quantity = definition.quantity
            description = str(self.spec.unknowns[written].description or "")
        else:
            equation = self.equations.by_name[name]
            written = equation.name
            self._check_symbols(name)
            if self.context.units.labels_only:
                self._check_listed_labels(equation)
            reported = wanted[1].unit if wanted else None
            definition = define(equation, reported, self._scope(), self.slips)
            quantity = definition.quantity
            if self.shared.is_for_reading and self._has_the_ratio_of_a_fit(name, quantity.unit):
                definition = replace(definition, printed_unit=quantity.unit)
        if wanted:
            # Messages about the result point to where it is defined.
            title = Text(wanted[0], written.place)
            output = compile_output(
                title,
                wanted[1],
                definition,
                self.spec,
                coverage,
                self.context,
                self.shared.bias_leaf,
            )
            measurand = replace(
                output.measurand, description=output.measurand.description or description
            )
            self.outputs[name] = replace(output, measurand=measurand)
            quantity, rows = output.onward, rows + output.rows
        elif name not in self.inputs.specs:
            self.intermediates += as_intermediates(written, definition, self.context)
        if name in self.equations.by_name:
            self._refuse_rows_in_a_loop(name, rows)
            self.slips.finish(equation, self.outputs[name].unit if wanted else None)
        self.quantities[name], self.rows_of[name] = quantity, rows

    def _solve(self, name: str, scope: Scope) -> dict[str, Definition]:
        from uncbudget.compiler.unknowns import solve_block

        specs = {standard_name(name): spec for name, spec in self.spec.unknowns.items()}
        block = self.equations.block_of[name]
        return solve_block(block, self.equations, specs, scope, self.context.amounts, self.slips)

    def _unknown(self, name: str) -> Definition:
        if name not in self._solved:
            self._solved |= dict.fromkeys(self.equations.block_of[name].unknowns)
            self._solved |= self._solve(name, self._scope())
        if (definition := self._solved[name]) is None:
            raise BudgetError()
        return definition

    def _refuse_rows_in_a_loop(self, name: str, rows: list[Row]) -> None:
        for unknown, block in self.equations.block_of.items() if rows else ():
            if name in block.loop:
                raise error(
                    f"{name} is part of the loop that gives {unknown}, so it cannot have "
                    f"components",
                    rows[0].place,
                    f"put them on an input, such as a factor with the value 1, and use that in "
                    f"{name}",
                )

    def _has_the_ratio_of_a_fit(self, name: str, unit: Unit) -> bool:
        """As µmol/mol. JSON and CSV give such a result as a plain number, and must go on so."""
        return bool(unit.text and not unit.dimensions) and any(
            unit.text in (curve.x_unit.text, curve.y_unit.text)
            and f"{fit}." in self.equations.reached_from([name])
            for fit, curve in self.curves.items()
            if curve
        )

    def _check_listed_labels(self, equation: Equation) -> None:
        """Nothing converts, so an input must already be in the unit that is listed for it."""
        for name, written in (equation.units or {}).items():
            if name in self.inputs.specs:
                label = self.inputs.estimate(name).subject.unit
                listed = self.context.units.read(written, written.place)
                if label.text:
                    interval_factor(label, listed, written.place, name)

    def _check_symbols(self, name: str) -> None:
        """Every unknown name of an equation is reported, not only the first."""
        equation, problems = self.equations.by_name[name], Problems()
        for symbol in symbols_in(equation.formula):
            if symbol.name not in self.quantities and symbol.name != "pi":
                with problems.gather():
                    self._quantity(symbol.name, equation.text.at(symbol.start))
            if len(problems.found) > MOST_SHOWN:
                break
        problems.raise_any()

    def _quantity(self, name: str, place: Place) -> Quantity:
        if name in self.quantities:
            if (quantity := self.quantities[name]) is None:
                raise BudgetError()
            return quantity
        fit, _, part = name.partition(".")
        if curve := self._curve(fit):
            names = curve.fitted.names
            part = re.sub("^a0(?=[0-9]$)", "a", part) if part not in names else part
            if part in names:
                return curve.coefficient(names.index(part))
            offered = listed(f"{fit}.{each}" for each in names)
            hint = f"write {fit}(x), {fit}.inverse(y), or one of its coefficients: {offered}"
            raise error(f"`{name}` is not something that the fit {fit} offers", place, hint)
        if name in self.tables:
            hint = f"give it its argument, as in {name}(x)"
            raise error(f"`{name}` is a look-up table, and not a quantity", place, hint)
        hint = "add it under `inputs`, or define it by an equation"
        near = (
            "pi"
            if name.lower() == "pi"
            else closest(name, [*self.inputs.specs, *self.equations.names])
        )
        if near:
            hint = f"did you mean `{near}`? If it is another quantity, {hint}"
        for fit, found in self.curves.items():
            if found and name in found.fitted.names:
                hint = f"for the parameter of the fit, write `{fit}.{name}`"
        if name in ("i", "j"):
            hint = f"for the imaginary unit, write complex(0, 1); else {hint}"
        if name in (*FUNCTIONS, *self.context.amounts.functions, "e"):
            hint = f"write {'exp' if name == 'e' else name}(x), or add an input of this name"
        raise error(f"`{name}` is neither an input nor an equation", place, hint)

    def _curve(self, name: str) -> FittedCurve | None:
        if name in self.curves and self.curves[name] is None:
            raise BudgetError()
        return self.curves.get(name)

    def _table(self, name: str) -> Curve | None:
        if name in self.tables and self.tables[name] is None:
            raise BudgetError()
        return self.tables.get(name)

    def _review_relative_amounts(self, wanted: Mapping[str, tuple[Text, Output]]) -> None:
        shares, findings = self.context.amounts.own_shares, self.context.findings
        if not shares:
            return
        from uncbudget.compiler.amounts.corrections import (
            Role,
            Sums,
            warn_of_share_of_a_correction,
            warn_of_share_of_an_error,
        )

        sums = Sums(self.slips.reviews)
        fractions = {(share.subject.name, share.fraction) for share in shares}
        for share in shares:
            name = standard_name(share.subject.name)
            if name in self.inputs.specs:
                is_observed = (
                    isinstance(self.overrides.get(name), Node)
                    or not self.inputs.estimate(name).has_own_value
                )
                role = Role(self.inputs.specs[name][1].description or "", is_observed, False)
                warn_of_share_of_a_correction(share, role, sums, fractions, findings)
            elif name in wanted:
                output = wanted[name][1]
                cmc = self.outputs[name].measurand.cmc
                is_cmc = (cmc is not None and share.text is cmc.text) or (
                    output.require is not None and share.text is output.require.min_U
                )
                tolerance = output.tolerance
                is_mpe = (
                    tolerance is not None and share.text is tolerance.mpe and not tolerance.nominal
                )
                role = Role(output.description or "", False, is_cmc, is_mpe)
                warn_of_share_of_an_error(share, role, sums, findings)

    def _warn_of_unused(self, wanted: Mapping[str, object]) -> None:
        used = self.equations.reached_from([*wanted, *self.estimates.used])
        unused = [written for name, (written, _) in self.inputs.specs.items() if name not in used]
        scatters = {
            row.sources[0].sample
            for rows in self.rows_of.values()
            for row in rows or ()
            if row.sources
        }
        unused += [
            written
            for written in self.spec.fits
            if wanted
            and f"{standard_name(written)}." not in used
            and self.context.residuals[standard_name(written)] not in scatters
        ]
        for written in unused:
            self.context.findings.warn(
                "unused-input",
                f"no output depends on {written}, so its uncertainty is not in any result",
                written.place,
                "use it in the model, or remove it",
            )


def _fitted(name: Text, spec: Fit, context: CompileContext) -> FittedCurve:
    if spec.has("formula") or spec.has("start"):
        from uncbudget.compiler.fits.formula import FormulaCurve

        return FormulaCurve(name, spec, context)
    from uncbudget.compiler.fits.polynomial import PolynomialCurve

    return PolynomialCurve(name, spec, context)
