from femrc.arrays import Floats, Ints

def return_map(
    curvatures: Floats,
    zones: Ints,
    properties: Floats,
    poisson: float,
    use_faipa: bool,
    moments: Floats,
    tangents: Floats,
) -> tuple[int, int]: ...
