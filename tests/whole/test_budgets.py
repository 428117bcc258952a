"""The bundled examples: their figures, and their place in the schemas."""

import json
import math
from statistics import mean, stdev

import GTC
import jsonschema
import pytest
import yaml
from helpers import BUDGETS, CASES, ROOT, assert_figures, near, run, run_json

EXAMPLES = sorted(BUDGETS.glob("*.yaml"))
# The worked case whose independent figures hold for an example of another name.
CASE_OF = {
    "charpy": "charpy-high",
    "gum-h1-end-gauge": "gum-h1-end-gauge-p99",
    "jcgm106-resistor": "jcgm106-resistor-risks",
    "silicon": "silicon-one-balance",
    "silicon-monte-carlo": "silicon",
    "weighted-calibration": "weights-by-x-squared",
    "immunoassay": "four-parameter-logistic",
    "purity": "beta",
    "water-density-ratio": "functions-from-a-file",
    "top-down-iron-ore": "precision-iron-ore",
    "working-weights": "two-weights",
}
OWN_TESTS = ("draws", "starter", "reference-weight", "tensile-specimens", "wooden-ruler")


def schema(name):
    return json.loads((ROOT / f"schemas/{name}.schema.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "path", [p for p in EXAMPLES if p.stem not in OWN_TESTS], ids=lambda p: p.stem
)
def test_example_gives_its_independent_figures(path):
    (case,) = (
        each for each in CASES if each.name == f"{CASE_OF.get(path.stem, path.stem)}.expect.json"
    )
    method = ["--method", "both"] if path.stem == "jcgm101-mass" else []
    assert_figures(
        run_json("eval", path, *method), json.loads(case.read_text(encoding="utf-8"))["expect"]
    )


def test_starter_agrees_with_gtc():
    readings = [25.01, 24.99, 25.02, 25.00, 24.98, 25.00]
    m = GTC.ureal(154.12, 0.01) + GTC.ureal(0, 0.01 / math.sqrt(12))
    d = GTC.ureal(mean(readings), stdev(readings) / math.sqrt(6), 5) + GTC.ureal(
        0, 0.004 / math.sqrt(3)
    )
    rho = 1e6 * m / (math.pi * d**2 / 4 * GTC.ureal(40, 0.02))
    found = run_json("eval", BUDGETS / "starter.yaml")["outputs"]["rho"]
    assert (found["value"], found["u"], found["dof"]) == near((rho.x, rho.u, rho.df))


def test_draws_agree_with_the_moments_of_a_product():
    text = yaml.safe_load((BUDGETS / "draws.yaml").read_text(encoding="utf-8"))
    draws = list(map(float, text["inputs"]["factor"]["draws"].split()))
    variance = mean(x * x for x in draws) * (350**2 + 40**2) - (350 * mean(draws)) ** 2
    found = run_json("eval", BUDGETS / "draws.yaml")["outputs"]["load"]
    assert (found["value"], found["u"]) == near((350 * mean(draws), math.sqrt(variance)), 0.005)


def test_examples_with_points_agree_with_closed_forms():
    for point in run_json("eval", BUDGETS / "wooden-ruler.yaml")["points"]:
        thermal = point["point"]["L"] * 19e-6 * 10 / math.sqrt(3)
        assert point["outputs"]["E"]["u"] == near(math.hypot(0.1, 0.34 / 3, thermal))
    for point in run_json("eval", BUDGETS / "tensile-specimens.yaml")["points"]:
        d, force = point["point"]["d"], point["point"]["Fm"]
        strength = 4000 * force / math.pi / d**2
        relative = math.hypot(
            1 / math.sqrt(3) / d, 0.52 / force, 0.01 / math.sqrt(3), 0.0015, 12**-0.5 / force
        )
        assert point["outputs"]["Rm"]["u"] == near(math.hypot(strength * relative, 12**-0.5))


def test_all_examples_pass_their_checks_without_warnings():
    count = len(EXAMPLES) + len(list(BUDGETS.glob("laboratory/*.yaml")))
    assert f"{count} passed" in run("check", BUDGETS, "--strict").stdout


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_example_and_its_result_fit_the_schemas(path):
    jsonschema.validate(yaml.safe_load(path.read_text(encoding="utf-8")), schema("budget"))
    jsonschema.validate(run_json("eval", path, "--trials", 2000), schema("result"))
    assert path.read_text(encoding="utf-8").startswith("# ")


@pytest.mark.parametrize(
    "budget",
    [
        {"inptus": {}},
        {"inputs": {"x": {"half_widht": 1}}},
        {"method": "exact"},
        {"instrument": "Gauge"},
        {"instrument": "Gauge", "unit": "bar", "model": "y = x"},
        {"instrument": "Gauge", "unit": "bar", "certificate": {"du": "2027-03-02"}},
        {"inputs": {"x": 1}, "unit": "bar"},
    ],
)
def test_schema_rejects_mistakes(budget):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(budget, schema("budget"))


@pytest.mark.parametrize(("name", "flags"), [("budget", []), ("result", ["--result"])])
def test_schema_is_current_and_describes_every_key(name, flags):
    stored = schema(name)
    assert json.loads(run("schema", *flags).stdout) == stored
    for section in (stored, *stored["$defs"].values()):
        assert [
            key
            for key, entry in section.get("properties", {}).items()
            if not entry.get("description")
        ] == []
