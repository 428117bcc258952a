"""Fits NIST's non-linear reference data sets: python benchmarks/strd.py FOLDER

FOLDER holds the .dat files of NIST's Statistical Reference Datasets for non-linear regression. Each
with one predictor is fitted from both of its starting points.
"""

import math
import re
import sys
from pathlib import Path

import uncbudget


def read(path):
    """The formula, a row for each parameter, and the points."""
    text = path.read_text(encoding="latin-1")
    formula = re.search(r"(?s)\n\s*y\s*=(.*?)\+\s*e\s*\n", text)
    if formula is None:  # it has two predictors
        return None
    formula = " ".join(formula[1].split()).translate(str.maketrans("[]", "()"))
    rows = re.findall(r"(?m)^\s*(b\d+)\s*=\s*(\S+)\s+(\S+)\s+(\S+)\s+(\S+)", text)
    points = [line.split() for line in text.rpartition("Data:")[2].splitlines()[1:] if line.strip()]
    return formula.replace("arctan", "atan"), rows, points


def digits(found, certified):
    worst = max(abs(a / float(b) - 1) for a, b in zip(found, certified, strict=True))
    return -math.log10(max(worst, 1e-11))


def main(folder):
    good = runs = 0
    for path in sorted(Path(folder).glob("*.dat")):
        if (data := read(path)) is None:
            continue
        formula, rows, points = data
        names, *starts, values, u = zip(*rows, strict=True)
        y, x = map(list, zip(*points, strict=True))
        for number, start in enumerate(starts, 1):
            runs += 1
            fit = {
                "formula": formula,
                "start": dict(zip(names, start, strict=True)),
                "x": x,
                "y": y,
            }
            try:
                result = uncbudget.evaluate(
                    {"fits": {"f": fit}, "model": "b = f.b1", "method": "gum"}
                )
            except uncbudget.BudgetError as failure:
                print(f"{path.stem} {number}: error: {failure.problems[0].message}")
                continue
            found = result.fits["f"]
            of_values, of_u = digits(found.coefficients, values), digits(found.u, u)
            good += of_values >= 6 and of_u >= 4
            warned = " ".join(warning.code for warning in result.warnings)
            print(f"{path.stem} {number}: {of_values:.1f} and {of_u:.1f} digits {warned}")
    print(f"{good} of {runs} runs have 6 digits in the parameters and 4 in their u")


if __name__ == "__main__":
    main(*sys.argv[1:])
