"""An instrument file: one standard or meter, with its certificate, components and ranges."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field, WithJsonSchema

from uncbudget.spec.base import (
    FLAG_WORDS,
    Date,
    Probability,
    Required,
    Section,
    Texts,
    Words,
    in_any_spelling,
    key,
    keyword,
    read_flag,
    scalar,
    whole,
)
from uncbudget.spec.budget import Allow, Metadata
from uncbudget.spec.components import Component, Data
from uncbudget.version import FORMAT_VERSION

Correlated = Annotated[bool | None, scalar(read_flag), WithJsonSchema(in_any_spelling(FLAG_WORDS))]
_CORRELATED = "Whether this is one and the same error in every input that uses the instrument."


class InstrumentComponent(Component):
    """A source of uncertainty in every reading of an instrument."""

    example = "{name: drift, half_width: 0.005%, correlated: true}"

    correlated: Correlated = key(_CORRELATED)


class Certificate(Section):
    """What the instrument's calibration certificate states."""

    example = (
        "{number: C-118, due: 2027-03-02, at: [0, 100], correction: [0, 0.004], U: 0.01, k: 2}"
    )

    number: Words = key("The certificate's number.")
    due: Date = key("The last day on which the calibration holds.")
    at: Data = key("The readings at which it was calibrated; without them it holds everywhere.")
    correction: Data = key("What to add to a reading: one value, or one for each of `at`.")
    error: Data = key("What to take off a reading: one value, or one for each of `at`.")
    U: Data = key("Expanded uncertainty: one amount, or one for each of `at`.")
    k: Data = key("Coverage factor of U: one, or one for each of `at`.")
    p: Probability = key("Coverage probability of U, in place of k.")
    dof: Data = key("Degrees of freedom of U: one, or one for each of `at`.")
    interpolate: Annotated[str, *keyword("linear", "none")] = key(
        "With none, a reading must be one of `at`, as for a set of weights.", "linear"
    )
    correlated: Correlated = key(_CORRELATED)


class InstrumentRange(Section):
    """One measuring range."""

    example = "{to: 10, components: [{resolution: 0.0001}]}"

    to: Required = Field(description="The largest size of a reading in this range.")
    components: list[InstrumentComponent] = key("What applies in this range alone.", [])


class InstrumentSpec(Section):
    """An instrument, described once for any number of budgets."""

    example = "the output of `uncbudget init instrument`"

    version: Annotated[int, *whole(1, FORMAT_VERSION)] = key("Version of the format.", 1)
    instrument: Required = Field(description="Its name; this key makes the file an instrument's.")
    id: Words = key("The laboratory's own number for it.")
    description: Words = key("Text for reports.")
    metadata: Metadata = key("Anything else, such as its maker and serial number.")
    unit: Required = Field(description="Unit of the bare figures in this file.")
    certificate: Certificate | None = key("Its calibration certificate.")
    components: list[InstrumentComponent] = key("What applies in every range.", [])
    ranges: list[InstrumentRange] = key("Its ranges, from the lowest to the highest.", [])
    custom_units: Texts = key("Names that are units of their own dimension, such as HRC.", ())
    allow: Allow = key("Codes of warnings that have been considered, and are then silent.", ())
