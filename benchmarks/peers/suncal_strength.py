"""strength.yaml as a Suncal script: GUM and 10⁶ trials. Prints the GUM's u."""

import suncal

model = suncal.Model("Rm = Fm / (pi * d**2 / 4)")
model.var("d").measure(20, units="mm").typeb(dist="uniform", a=0.5, units="mm")
force = model.var("Fm").measure(177.45, units="kN")
force.typeb(std=0.52, degf=50, units="kN")
force.typeb(dist="uniform", a="1%", degf=50, units="kN")
force.typeb(unc="0.3%", k=2, degf=50, units="kN")
force.typeb(dist="resolution", a=1, units="kN")
result = model.calculate(samples=1_000_000).units(Rm="MPa")
result.montecarlo.expand("Rm", conf=0.9545)
print(result.gum.uncertainty["Rm"].magnitude)
