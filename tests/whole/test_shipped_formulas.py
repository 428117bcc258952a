"""The shipped formulas, against printed tables and the iapws library."""

import iapws
import pytest
from helpers import BUDGETS, evaluate, near


def value(formula, unit):
    text = f"functions: [{{file: '{BUDGETS / 'formulas.yml'}'}}]\nmodel: y = {formula}\n"
    result = evaluate(text + f"outputs: {{y: {{unit: '{unit}'}}}}")
    assert not result.warnings
    return result.outputs["y"].value


@pytest.mark.parametrize("t", [0.01, 4, 20, 40])
def test_water(t):
    expected = iapws.IAPWS95(T=273.15 + t, P=0.101325).rho
    assert value(f"water_density({t}[°C])", "kg/m3") == near(expected, 1.5e-6)


@pytest.mark.parametrize("t", [0.02, 20, 100, 300])
def test_vapour_pressure(t):
    expected = iapws.IAPWS95(T=273.15 + t, x=0).P
    assert value(f"vapour_pressure({t}[°C])", "MPa") == near(expected, 1e-4)


@pytest.mark.parametrize(("t", "p", "h"), [(20, 1013.25, 50), (15, 700, 0.1), (27, 1100, 90)])
def test_air(t, p, h):
    # The library's air has an equation of state of its own.
    enhancement = 1.00062 + 3.14e-6 * p + 5.6e-7 * t**2
    vapour = h / 100 * enhancement * iapws.IAPWS95(T=273.15 + t, x=0).P / (p / 1e4)
    expected = iapws.HumidAir(T=273.15 + t, P=p / 1e4, xw=vapour).rho
    found = value(f"air_density({t}[°C], {p}[hPa], {h}[%RH])", "kg/m3")
    assert found == near(expected, 1e-4)
    richer = value(f"air_density_co2({t}[°C], {p}[hPa], {h}[%], 1400[ppm])", "kg/m3")
    assert richer / found - 1 == near(12.011e-3 / 28.96546, 1e-4)


@pytest.mark.parametrize(
    ("t", "ohms"), [(-200, 18.52), (-100, 60.26), (100, 138.51), (850, 390.48)]
)
def test_the_table_of_iec_60751(t, ohms):
    assert round(value(f"100[Ω] * platinum_ratio({t}[°C])", "Ω"), 2) == ohms
