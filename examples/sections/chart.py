"""A row of a design chart for each bar size: the moment capacity of a 400 × 600 column against N."""

import numpy as np

from femrc.section import Concrete, Section, SectionModel, Steel, check, shapes

forces = np.array([0.0, 1500, 3000, 4500])
loads = np.column_stack([forces, np.ones(4), np.zeros(4)])  # With Mx = 1 the moment factor is the capacity.
print("Mx capacity in kN·m at N =", *forces, "kN")
for diameter in (16, 20, 25):
    section = Section(shapes.rectangle(400, 600), bars=shapes.cage(300, 500, 5, 5, diameter))
    model = SectionModel(section, code="nbr6118", concrete=Concrete(fck=25), steel=Steel(fyk=500, Es=200_000))
    print(f"16 bars of {diameter} mm:", *np.floor(check(model, loads).moment_factors))
