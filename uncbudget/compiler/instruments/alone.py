"""An instrument's file by itself, with no budget to give it a reading."""

from __future__ import annotations

import numpy as np

from uncbudget.compiler.amounts.reader import Amounts
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.instruments.instrument import Instrument, ReadingNames
from uncbudget.compiler.instruments.use import InstrumentUse
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Problems
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Values, as_node
from uncbudget.reading.files import Reader, display_name
from uncbudget.result import Notice
from uncbudget.spec.loading import read_instrument
from uncbudget.units.parser import UnitSystem


def validate_instrument(path: str, reader: Reader) -> tuple[Notice, ...]:
    """Its warnings, from one reading in each range. Raises BudgetError."""
    spec, name = read_instrument(reader, path), display_name(path)
    findings, problems = Findings(), Problems()
    units = UnitSystem(findings=findings)
    amounts = Amounts(units, findings, ReadingNames(), lambda _: None)
    context = CompileContext(units, findings, amounts, DataReader(reader, name, units, findings))
    with np.errstate(all="ignore"):
        instrument = Instrument(name, spec, context)
        for reading in instrument.ends.tolist() or [1.0]:
            with problems.gather():
                subject = Subject(instrument.name, instrument.unit, as_node(reading))
                InstrumentUse(instrument, subject, None, spec.place, context).rows(
                    [], as_node(reading)
                )
    problems.raise_any()
    notices = (
        Notice.of(guard.code, guard.problem(Values({})), name)
        for guard in findings.guards
        if guard.code
    )
    return tuple(dict.fromkeys(notices))
