"""Runs uncbudget beside its peers and prints ratios: python3 benchmarks/run.py [NAME...]

The peers go into an environment of their own, .venv-benchmarks. Needs Linux or macOS.
"""

import csv
import json
import math
import os
import platform
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE.parent / ".venv-benchmarks"
PYTHON, UNCBUDGET = ENVIRONMENT / "bin/python", ENVIRONMENT / "bin/uncbudget"
PEERS = ["suncal==1.7.1", "metrolopy==1.1.1", "GTC==1.5.2"]
STRENGTH = HERE / "strength.yaml"
RELEASED, RELEASED_COMMIT = ENVIRONMENT / "1.0", "703f2d1"
OUTPUT = Path("output.txt")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(*command, repeats=1):
    """The fastest of some runs. What the last one printed is left in OUTPUT."""
    found = []
    for _ in range(repeats):
        with OUTPUT.open("w") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                [str(part) for part in command], stdout=output, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            sys.exit(f"failed: {command}")
        found.append(Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(found)


def report(work, figure, detail):
    print(f"| {work} | {figure} | {detail} |", flush=True)


def ratio(work, top, bottom):
    report(work, f"{top / bottom:.3g}×", f"{top:.3g} s / {bottom:.3g} s")


def require_agreement(ours, theirs, tolerance):
    """A ratio means nothing unless both did the same work."""
    if not math.isclose(ours, theirs, rel_tol=tolerance):
        sys.exit(f"the results differ: {ours} and {theirs}")


def sum_of(count):
    path = Path(f"sum-{count}.yaml")
    inputs = "".join(f"  x{n}: {{value: 1, u: 0.1}}\n" for n in range(count))
    path.write_text(f"model: y = {' + '.join(f'x{n}' for n in range(count))}\ninputs:\n{inputs}")
    return path


def process():
    theirs = cost(PYTHON, HERE / "peers/suncal_strength.py", repeats=5)
    their_u = float(OUTPUT.read_text())
    ours = cost(UNCBUDGET, "eval", STRENGTH, repeats=9)
    cost(UNCBUDGET, "eval", STRENGTH, "-f", "json")
    require_agreement(json.loads(OUTPUT.read_text())["outputs"]["Rm"]["u"], their_u, 1e-9)
    ratio("Whole process, GUM and 10⁶ trials: Suncal / uncbudget", theirs.seconds, ours.seconds)


def startup():
    """Runs alternate, so that a busy moment of the machine falls on all alike."""
    if not (RELEASED / "bin/uncbudget").exists():
        subprocess.run([sys.executable, "-m", "venv", RELEASED], check=True)
        source = f"git+{HERE.parent.as_uri()}@{RELEASED_COMMIT}"
        subprocess.run([RELEASED / "bin/python", "-m", "pip", "install", "-q", source], check=True)
    gauge = "eval", HERE.parent / "budgets/gum-h1-end-gauge.yaml", "--method", "gum"
    fixed_k = "eval", STRENGTH, "--method", "gum"
    commands = [
        (PYTHON, "-c", "import click, yaml, numpy, pydantic, rich, scipy.special"),
        *(
            (folder / "bin/uncbudget", *run)
            for run in (gauge, fixed_k)
            for folder in (ENVIRONMENT, RELEASED)
        ),
    ]
    rounds = [[cost(*command).seconds for command in commands] for _ in range(30)]
    imports, ours, released, ours_fixed, released_fixed = map(min, zip(*rounds, strict=True))
    ratio("`eval --method gum` of the GUM's H.1 / importing its libraries", ours, imports)
    ratio("The same / version 1.0", ours, released)
    ratio(
        "The same with a fixed k, where 1.0 loads no SciPy / version 1.0",
        ours_fixed,
        released_fixed,
    )


def trials():
    found = {}
    for tool in ("uncbudget", "suncal", "metrolopy", "numpy", "draws"):
        cost(PYTHON, HERE / "peers/trials.py", tool)
        found[tool] = json.loads(OUTPUT.read_text())
        for ours, theirs in zip(
            found["uncbudget"]["interval"], found[tool]["interval"], strict=False
        ):
            require_agreement(ours, theirs, 3e-4)
    seconds = {tool: result["seconds"] for tool, result in found.items()}
    for name in ("Suncal", "MetroloPy", "NumPy"):
        ratio(f"10⁷ trials: {name} / uncbudget", seconds[name.lower()], seconds["uncbudget"])
    ratio("10⁷ trials: uncbudget / its random draws alone", seconds["uncbudget"], seconds["draws"])


def memory():
    for inputs, count, interval in (
        (10, 10**8, "symmetric"),
        (10, 10**8, "shortest"),
        (2000, 10**6, "symmetric"),
    ):
        path = sum_of(inputs)
        path.write_text(f"{path.read_text()}mcm: {{trials: {count}, interval: {interval}}}\n")
        used, allowed = cost(UNCBUDGET, "eval", path).megabytes, 150 + 10 * count / 1e6
        work = f"Peak memory, {inputs} inputs, {count:.0e} trials, {interval} / its allowance"
        report(work, f"{used / allowed:.2f}×", f"{used:.0f} MB / {allowed:.0f} MB")


def inputs():
    timed = (
        "import sys, timeit, uncbudget; "
        "run = lambda: uncbudget.evaluate(uncbudget.load(sys.argv[1], method='gum')); "
        "print(min(timeit.repeat(run, number=1, repeat=6)))"
    )
    seconds = []
    for count in (2000, 200):
        cost(PYTHON, "-c", timed, sum_of(count))
        seconds.append(float(OUTPUT.read_text()))
    ratio("GUM without start-up: 2000 inputs / 200", *seconds)


def readings():
    seconds = []
    Path("readings.yaml").write_text(
        "method: gum\ninputs: {x: {readings: {file: readings.csv, column: x}}}"
    )
    for count in (1_000_000, 100_000):
        with open("readings.csv", "w") as file:
            file.write("n,x\n")
            file.writelines(f"{n},{random.gauss(10, 0.1):.5f}\n" for n in range(count))
        seconds.append(cost(UNCBUDGET, "eval", "readings.yaml", repeats=3).seconds)
    ratio("Readings in a CSV file: 10⁶ / 10⁵", *seconds)


def check():
    seconds = {}
    for count in (500, 5000):
        folder = Path(f"budgets-{count}")
        folder.mkdir()
        for number in range(count):
            (folder / f"{number}.yaml").write_text(
                STRENGTH.read_text().replace("520 N", f"{520 + number / 1000} N")
            )
        seconds[count] = cost(UNCBUDGET, "check", folder, repeats=3).seconds
    ratio(
        "`check` on 500 budgets / one `eval`",
        seconds[500],
        cost(UNCBUDGET, "eval", STRENGTH, repeats=5).seconds,
    )
    ratio("`check` on 5000 budgets / on 500", seconds[5000], seconds[500])


def total_expanded(column):
    with OUTPUT.open(newline="") as file:
        return math.fsum(float(row[column]) for row in csv.DictReader(file))


def write_specimens(count):
    with open("specimens.csv", "w") as file:
        file.write("specimen,d,Fm\n")
        file.writelines(
            f"S{n:07},{random.gauss(20, 0.1):.2f},{random.gauss(177, 3):.2f}\n"
            for n in range(count)
        )


def formats():
    write_specimens(10_000)
    command = UNCBUDGET, "eval", STRENGTH.name, "--points", "specimens.csv", "-f"
    seconds = (cost(*command, name, repeats=7).seconds for name in ("json", "csv"))
    ratio("10⁴ specimens: JSON / CSV", *seconds)


def specimens():
    ours = {}
    for count in (1_000_000, 100_000):
        write_specimens(count)
        ours[count] = cost(
            UNCBUDGET, "eval", STRENGTH.name, "--points", "specimens.csv", "-f", "csv", repeats=3
        )
    our_expanded = total_expanded("Rm_U")
    theirs = cost(PYTHON, HERE / "peers/gtc_specimens.py", "specimens.csv", repeats=2)
    require_agreement(our_expanded, total_expanded("Rm_U"), 1e-9)
    ratio("10⁵ specimens, CSV to CSV: GTC / uncbudget", theirs.seconds, ours[100_000].seconds)
    ratio("Specimens: 10⁶ / 10⁵", ours[1_000_000].seconds, ours[100_000].seconds)
    used = ours[1_000_000].megabytes
    report("Peak memory, 10⁶ specimens / 500 MB", f"{used / 500:.2f}×", f"{used:.0f} MB / 500 MB")


def job():
    with open("job.csv", "w") as file:
        file.write("Reference [bar],r1,r2,r3,r4,r5\n")
        for _ in range(100_000):
            level = random.uniform(0, 100)
            readings = ",".join(f"{random.gauss(1.001 * level, 0.01):.2f}" for _ in range(5))
            file.write(f"{level:.3f},{readings}\n")
    procedure = HERE.parent / "budgets/laboratory/pressure-gauge.yaml"
    ours = cost(UNCBUDGET, "eval", procedure, "--points", "job.csv", "-f", "csv", repeats=3)
    our_expanded = total_expanded("E_U")
    theirs = cost(PYTHON, HERE / "peers/gtc_job.py", "job.csv", repeats=2)
    require_agreement(our_expanded, total_expanded("E_U"), 1e-6)
    work = "10⁵ points with five readings and an instrument, CSV to CSV: GTC / uncbudget"
    ratio(work, theirs.seconds, ours.seconds)
    used = ours.megabytes
    report("Peak memory, those points / 500 MB", f"{used / 500:.2f}×", f"{used:.0f} MB / 500 MB")


def unknowns():
    implicit = (HERE.parent / "budgets/orifice-plate.yaml").read_text(encoding="utf-8")
    # One pass through the same equations, from a flow that is given.
    explicit = implicit.replace("4 * q /", "4 * 31288[kg/h] /").replace("unknowns:", "outputs:")
    timed = (
        "import sys, timeit, uncbudget; "
        "budget = uncbudget.load(sys.argv[1], method='mcm', trials=10**6); "
        "print(min(timeit.repeat(lambda: uncbudget.evaluate(budget), number=1, repeat=5)))"
    )
    seconds = []
    for text in implicit, explicit.replace("start: 20000 kg/h", "unit: kg/h"):
        Path("orifice.yaml").write_text(text, encoding="utf-8")
        cost(PYTHON, "-c", timed, "orifice.yaml")
        seconds.append(float(OUTPUT.read_text()))
    ratio("10⁶ trials of the orifice plate: solved / one explicit pass", *seconds)


BENCHMARKS = {
    run.__name__: run
    for run in (
        startup,
        process,
        trials,
        memory,
        inputs,
        readings,
        check,
        formats,
        specimens,
        job,
        unknowns,
    )
}


def main():
    chosen = sys.argv[1:] or list(BENCHMARKS)
    if not set(chosen) <= set(BENCHMARKS):
        sys.exit(f"the benchmarks are: {' '.join(BENCHMARKS)}")
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    subprocess.run([PYTHON, "-m", "pip", "install", "-q", HERE.parent, *PEERS], check=True)
    random.seed(1)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Ratio | From |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        # The stated figures are those of one specimen.
        Path(STRENGTH.name).write_text(
            STRENGTH.read_text().replace(", stated: {value: 565, U: 34}", "")
        )
        for name in chosen:
            BENCHMARKS[name]()


if __name__ == "__main__":
    main()
