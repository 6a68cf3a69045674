from femrc._kernels.polygon import PreparedSection
from femrc.arrays import Floats

def cage_bars(cage: Floats, cover: float) -> Floats: ...
def plastic_bounds(
    laws: PreparedSection, cages: Floats, cover: float, loads: Floats, enough: float
) -> Floats: ...
