"""Ultimate states found by other programs. Each load lies on its section's failure surface."""

from typing import NamedTuple

import numpy as np

from femrc.section import Concrete, Section, SectionModel, Steel, shapes

STEEL = Steel(fyd=500 / 1.15)
C25 = Concrete(peak_stress=0.85 * 25 / 1.4)
C70 = Concrete(peak_stress=70 / 1.5, eps_c2=0.0024158769243143416, eps_cu=0.002656, n=1.43744)
C90 = Concrete(peak_stress=60, eps_c2=0.0026004968327615766, eps_cu=0.0026, n=1.4)
PEER, STRIPS = "structuralcodes 0.7.2, Marin", "strip quadrature"


def _section(outline, bars, holes=()):
    return Section(outline, holes=holes, bars=bars, origin=(0, 0))


def _bars(diameter, *places):
    return [(x, y, diameter) for x, y in places]


RECTANGLE = _section(shapes.rectangle(400, 600), shapes.cage(300, 500, 5, 5, 25))
HOLLOW = _section(shapes.rectangle(250, 400), shapes.cage(190, 340, 3, 3, 10), [shapes.rectangle(130, 280)])
ELL = _section(
    shapes.ell(400, 400, 120, 120) + 200,
    _bars(12.5, (30, 30), (370, 30), (370, 90), (90, 90), (90, 370), (30, 370), (200, 30), (30, 200)),
)
TEE = _section(
    shapes.tee(800, 600, 250, 120) + np.array([0, 300]),
    [(x, 50, 20) for x in (-75, -25, 25, 75)] + [(x, 560, 12) for x in (-350, -85, 85, 350)],
)
ROUND = _section(shapes.circle(500)[::3], shapes.ring(200, 10, 20))
BOX = _section(
    shapes.rectangle(1200, 600),
    shapes.cage(1100, 500, 6, 3, 20),
    [shapes.rectangle(400, 300) + np.array([x, 0]) for x in (-275, 275)],
)
TRAPEZOID = _section(
    [(0, 0), (500, 0), (400, 450), (150, 450)],
    _bars(20, (65, 45), (250, 45), (440, 45)) + _bars(16, (185, 405), (365, 405)),
)


class State(NamedTuple):
    name: str
    section: Section
    concrete: Concrete
    load: tuple[float, float, float]
    governs: str = "concrete"
    source: str = PEER

    @property
    def model(self):
        return SectionModel(self.section, code="none", concrete=self.concrete, steel=STEEL, loads=self.load)


STATES = [
    State("Rectangle, bending", RECTANGLE, C25, (0, 781.4293905, 0)),
    State("Rectangle, biaxial", RECTANGLE, C25, (3000, -355.7761245, -318.00366)),
    State("Hollow, compression", HOLLOW, C25, (100, 63.8609913, 0), "steel"),
    State("Hollow, tension", HOLLOW, C25, (-100, 22.6765603, 16.7717109), "steel"),
    State("L, mostly Mx", ELL, C25, (400, 155.2549507, -18.898382)),
    State("L, mostly My", ELL, C25, (200, -31.3405919, 124.4820291)),
    State("T", TEE, C25, (800, -55.3679326, 0)),
    State("32-sided circle", ROUND, C25, (1000, 295.9571192, 0)),
    State("Box of two cells", BOX, C25, (3000, 1061.6636282, 0)),
    State("Trapezoid", TRAPEZOID, C25, (900, 385.5950921, 206.0305554)),
    State("Rectangle, C70", RECTANGLE, C70, (4000, 958.3737117, -208.6367891), source=STRIPS),
    State("Rectangle, C90", RECTANGLE, C90, (5000, 1060.3339606, -232.9663405), source=STRIPS),
]
