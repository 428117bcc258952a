"""All the uses of instruments in one evaluation, through every linked budget."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from uncbudget.compiler.correlations.couplings import Coupling, Party, warn_of_reversed_gain
from uncbudget.compiler.instruments.instrument import Instrument
from uncbudget.compiler.instruments.use import InstrumentUse, UsedError
from uncbudget.errors import Problems, listed
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import if_less
from uncbudget.model.instruments import CommonCertificate
from uncbudget.model.sources import ZERO
from uncbudget.spec.instrument import Certificate


class UsedTogether:
    def __init__(self, uses: Iterable[InstrumentUse], findings: Findings) -> None:
        self.findings = findings
        self.instruments: dict[str, Instrument] = {}
        self.couplings: list[Coupling] = []
        self.certificates: list[CommonCertificate] = []
        by_error: dict[int, list[tuple[InstrumentUse, UsedError]]] = {}
        for use in uses:
            self.instruments.setdefault(use.instrument.identity, use.instrument)
            for each in use.errors:
                by_error.setdefault(id(each.spec), []).append((use, each))
        self._warn_of_copies()
        problems = Problems()
        for repeated in by_error.values():
            if len(repeated) > 1:
                with problems.gather():
                    self._join(repeated)
        problems.raise_any()

    def _join(self, repeated: list[tuple[InstrumentUse, UsedError]]) -> None:
        use, first = repeated[0]
        spec, instrument = first.spec, use.instrument
        if spec.correlated is None and not spec.has("resolution"):
            self._ask(instrument, [each for _, each in repeated])
        if not spec.correlated:
            return
        label = f"{instrument.label}, range {first.range}" if first.range else instrument.label
        parties = tuple(_parties(each for _, each in repeated))
        self.couplings.append(Coupling(parties, 1.0, spec.where("correlated"), label))
        warn_of_reversed_gain(self.couplings[-1], self.findings)
        is_allowed = all(
            "certificate-cancels" in u.instrument.context.findings.allowed for u, _ in repeated
        )
        if isinstance(spec, Certificate) and not is_allowed:
            readings = {each.rows[0].sources[0]: use.reading.value for use, each in repeated}
            place = spec.where("correlated")
            self.certificates.append(CommonCertificate(instrument.label, place, readings))

    def _ask(self, instrument: Instrument, errors: list[UsedError]) -> None:
        """Either answer may double u or cancel it, so there is no default."""
        rows = [each.rows[0] for each in errors]
        where = f" in its range to {errors[0].range}" if errors[0].range else ""
        self.findings.forbid(
            if_less(1, sum((row.applies for row in rows), ZERO)),
            lambda _: (
                f"{listed(row.quantity for row in rows)} each have `{rows[0].component}` of "
                f"{instrument.label}{where}, which does not say whether it is `correlated`"
            ),
            errors[0].spec.place,
            "in the instrument's file, add `correlated: true` to it if it is one and the same "
            "error in every reading, or `correlated: false` if each reading has its own",
        )

    def _warn_of_copies(self) -> None:
        by_id: dict[tuple[str, str], Instrument] = {}
        for instrument in self.instruments.values():
            if instrument.spec.id is None:
                continue
            first = by_id.setdefault((instrument.name, instrument.spec.id), instrument)
            if first is not instrument:
                self.findings.warn(
                    "instrument-copy",
                    f"{instrument.label} is also in {first.file}, "
                    "and the two files are taken as independent instruments",
                    instrument.spec.id.place,
                    "let every input name the same file; if they are two, give each its own `id`",
                )


def _parties(errors: Iterable[UsedError]) -> Iterator[Party]:
    for each in errors:
        sources = tuple(source for row in each.rows for source in row.sources)
        yield Party(f"{each.rows[0].quantity}.{each.rows[0].component}", sources)
