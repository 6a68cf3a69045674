from femrc._kernels.polygon import PreparedSection
from femrc.arrays import Floats

def limit_states(
    section: PreparedSection,
    bases: Floats,
    directions: Floats,
    *,
    neighbours: bool = False,
    newton: bool = True,
) -> tuple[Floats, Floats, Floats]: ...
def path(
    section: PreparedSection, base: Floats, direction: Floats, work: Floats
) -> tuple[Floats, Floats, Floats]: ...
