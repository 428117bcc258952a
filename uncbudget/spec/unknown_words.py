"""What to say of a key or a choice that the format does not have.

A word that is merely similar may mean something else: `correlation` is not `correction`, and
`repeatability` is not `reliability`. So only a slip of the fingers gets "did you mean".
"""

from __future__ import annotations

from collections.abc import Sequence

from uncbudget.errors import listed

_SIZE = "write `u` for a standard uncertainty, `U` with `k`, or `half_width` for limits"
_CORRELATION = "correlations stand at the top level, as `correlations: [{between: [a, b], r: 0.8}]`"
_COVERAGE = {"k": "write `coverage: {k: …}`", "p": "write `coverage: {p: …}`"}
_LIMITS = "write `limits: [low, high]`, as values of the quantity"
_IN_COMPONENTS = {
    "uncertainty unc sigma std stdev sd error tolerance accuracy": _SIZE,
    "mpe": "a maximum permissible error of ±a is `half_width: a` for a standard, "
    "and an output's `tolerance: {mpe: a}` for the item under test",
    "width full_width span": "write `half_width`, with half of the full width",
    "limit min max lower upper low high": f"{_LIMITS}; limits of ±a are `half_width: a`, "
    "and those of a beta or a truncated normal are `bounds: [low, high]`",
    "variance": "write `u`, with the square root of the variance",
    "u_rel u_relative relative_u rsd cv": "write a relative size like `u: 1% of value`",
    "U_rel U_relative relative_U": "write a relative size like `U: 2% of value`, with `k`",
    "repeatability reproducibility": "write `s` with `dof` for a standard deviation of your own, "
    "or `precision` for a standard method's data",
    "correlation correlations r": _CORRELATION,
    "pdf": "write `distribution`",
    "shape scale": "name the `distribution`, and give its mean as `value` and its standard "
    "deviation as `u`, in place of its own parameters",
    "values data": "write `value` for one value, or `readings` for repeated ones",
    "model formula equation": "a calculation is an equation of `model`, at the top level",
    "divisor": "there is no `divisor`; it follows from `k` or from `distribution`",
    "coverage coverage_factor confidence": "write `k` or `p` beside `U`",
    "mean nominal estimate": "the estimate is the input's `value`",
    "samples": "write `readings` for repeated measurements, or `draws` for a distribution",
}
_CORRELATED = {"correlated": f"`correlated` belongs in an instrument's file; {_CORRELATION}"}
_OF_AN_INSTRUMENT = {
    **_CORRELATED,
    "instrument": "it belongs to the input, beside its `value`",
    "range": f"{_LIMITS}; a meter's range goes in the amount: `half_width: 0.1% of 10 V`",
}
_IN_REPORTS = {
    "loq reporting_limit": "write `quantification_limit`",
    "decimals": "write the step to round to, as in `resolution: 0.01`",
}
_IN_SECTIONS = {
    "Component": _IN_COMPONENTS | _OF_AN_INSTRUMENT,
    "Input": _IN_COMPONENTS | _CORRELATED,
    "InstrumentComponent": _IN_COMPONENTS,
    "InstrumentSpec": {
        "name title": "the instrument's name stands after `instrument`",
        "serial manufacturer model owner location": "put it under `metadata`",
        "due number at correction error U k": "put it under `certificate`",
        "correlated": "write it under `certificate`, and in each component",
        "range": "write `ranges: [{to: 10, components: […]}]`",
        "resolution drift u half_width": "list it under `components`",
    },
    "Certificate": {
        "date issued laboratory issuer": "put it under the instrument's `metadata`",
        "expires expiry valid_until next": "write `due`",
        "id no": "write `number`",
        "points readings nominal": "write `at`",
        "u uncertainty": "write `U` with `k`; for a standard uncertainty, k is 1",
        "deviation bias": "write `error` for reading − true value, or `correction` for the reverse",
    },
    "InstrumentRange": {"from": "leave it out: a range begins where the one before it ends"},
    "BudgetSpec": {
        **_COVERAGE,
        "unit": "a `unit` belongs to one input or output, as in `outputs: {y: {unit: mm}}`",
        "solve unknown": "write `unknowns: {t: {start: 20 °C}}`",
        "constants": "a constant is an input with no uncertainty, as in `inputs: {g: 9.81 m/s2}`",
        "instrument instruments": "an input names its instrument's file, as `instrument: FILE`; "
        "other text goes under `metadata`",
        "author laboratory": "put it under `metadata`",
    },
    "Unknown": {"value guess initial": "write `start`", "limits range": "write `bounds`"},
    "Fit": {
        "weight weighting": "write `weights`, as in `weights: 1/x^2`",
        "model function equation": "write `formula`, with a `start` for each parameter",
        "guess initial parameters": "write `start`",
        "order": "write `degree`",
        "intercept": "a line without an intercept is `through_origin: true`",
        "U_x U_y": "a fit takes standard uncertainties: divide by k, and write `u_x` or `u_y`",
    },
    "Control": {
        "U_reference": "write `u_reference`, with the certificate's U divided by its k",
    },
    "GroupSummary": {
        "cv rsd": "write it as `s: 2.1% of value`, beside the group's `mean`",
        "sd": "write `s`",
        "count dof": "write `n`, the number of readings",
    },
    "Trueness": {
        "s_r sr sd s": "write `s_R`, with a capital R, for the scatter among the participants",
        "U_reference": "write `u_reference`, with the certificate's U divided by its k",
        "assigned certified references": "write `reference`",
        "n": "write `participants`",
    },
    "Precision": {
        "between_day_sd between_run_sd": "`precision` takes a standard method's data; "
        "for your own, write `s` with `dof`, or `groups` with `estimator: intermediate`",
    },
    "Require": {
        "maxu minu min_u U u": "write `max_U` or `min_U` for the expanded uncertainty, "
        "or `max_u` for the standard one",
        "min_k max_k": "k cannot be required; `min_dof` keeps it from growing",
    },
    "DataFile": {
        "range rows": "write `cells: B3:B12`",
        "group_by": "write `group_by` under `points`, or `by` under `groups`",
    },
    "PointsFile": {"by group": "write `group_by`"},
    "Sweep": {"step": "there is no `step`; give the `count` of points, both ends included"},
    "Output": {
        **_COVERAGE,
        "loq quantification_limit": "write `report: {quantification_limit: …}`",
        "cmc": "write `report: {cmc: …}`",
        "lod detection_limit": "write `detection: {gross: INPUT}`",
        "mpe limits": "write `tolerance: {mpe: …}`, or `tolerance: {lower: …, upper: …}`",
    },
    "Report": _IN_REPORTS | {"columns": "write it in the budget's own `report`, at the top level"},
    "BudgetReport": _IN_REPORTS,
}
_ADVICE = {
    section: {word: advice for words, advice in table.items() for word in words.split()}
    for section, table in _IN_SECTIONS.items()
}
_OTHER_NAMES = {
    "student": "t",
    "student_t": "t",
    "students_t": "t",
    "monte_carlo": "mcm",
    "montecarlo": "mcm",
    "mc": "mcm",
    "u": "u_shaped",
    "triangle": "triangular",
    "rectangle": "rectangular",
}


def key_hint(key: str, known: Sequence[str], section: str) -> str:
    """`key` is in its standard spelling, and `section` is the name of the section's class."""
    if advice := _ADVICE.get(section, {}).get(key):
        return advice
    if meant := slip_for(key, known):
        return f"did you mean `{meant}`?"
    return f"the keys allowed here are {listed(known, 45)}"


def choice_hint(word: str, choices: Sequence[str]) -> str:
    meant = _OTHER_NAMES[word] if _OTHER_NAMES.get(word) in choices else slip_for(word, choices)
    if meant:
        return f"did you mean `{meant}`?"
    return f"uncbudget has no `{word}` here; the choices are {listed(choices, 45)}"


def slip_for(word: str, choices: Sequence[str]) -> str | None:
    """The one choice that `word` abbreviates, or misses by a letter or two."""
    if len(word) > 40:
        return None
    if word[:4] in ("min_", "max_"):  # two letters apart, and opposite in meaning
        choices = [choice for choice in choices if choice.startswith(word[:4])]
    begun = [choice for choice in choices if len(word) > 2 and choice.startswith(word)]
    if len(begun) == 1:
        return begun[0]
    # Among words of one or two letters, every word is a slip for every other.
    slips = {choice: _slips(word, choice) for choice in choices if len(choice) > 2}
    near = [choice for choice, count in slips.items() if count <= (2 if len(choice) > 6 else 1)]
    fewest = [choice for choice in near if slips[choice] == min(slips.values())]
    return fewest[0] if len(fewest) == 1 else None


def _slips(typed: str, meant: str) -> int:
    """Letters added, dropped, changed or swapped with a neighbour (Damerau's distance)."""
    rows = [list(range(len(meant) + 1))]
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, other in enumerate(meant, 1):
            dropped, added = rows[-1][j] + 1, row[-1] + 1
            kept_or_changed = rows[-1][j - 1] + (0 if letter == other else 1)
            count = min(dropped, added, kept_or_changed)
            if i > 1 and j > 1 and (typed[i - 2], letter) == (other, meant[j - 2]):
                count = min(count, rows[-2][j - 2] + 1)
            row.append(count)
        rows.append(row)
    return rows[-1][-1]
