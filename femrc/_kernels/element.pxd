# The beam-column element: quadratic deflections, with a section at both ends and in the middle.
#
# Curvature is the weak second derivative of the deflection under Simpson's rule,
#     weight[i]·curvature[i] = -∫ shape[i]'·w' dz + the end rotations,
# which makes every section carry exactly the moment of statics, M0 + N·w. One plane's unknowns are the
# bottom rotation, the deflection of each station, and the top rotation.

cdef enum:
    STENCIL = 5

cdef struct Stencil:
    # A station's curvature is the sum of curvature[k] times unknown first + k, for k below count.
    # The same sum over slope gives its row of ∫ w'·δw' dz.
    Py_ssize_t first, count
    double height, weight
    double curvature[STENCIL]
    double slope[STENCIL]


cdef inline void _add_row(
    Stencil* stencil, Py_ssize_t element, double length, double weight, double a, double b, double c
) noexcept nogil:
    cdef double* slope = stencil.slope + 2 * element + 1 - stencil.first
    stencil.weight += weight * length / 6
    slope[0] += a / (3 * length)
    slope[1] += b / (3 * length)
    slope[2] += c / (3 * length)


cdef inline void set_stencil(
    Stencil* stencil, Py_ssize_t station, const double* joints, Py_ssize_t elements, double scale
) noexcept nogil:
    """Fill a zeroed stencil, for joints at `scale` times the given heights."""
    cdef Py_ssize_t k, element = station // 2
    if station % 2:
        stencil.first, stencil.count = station, 3
        stencil.height = scale * (joints[element] + joints[element + 1]) / 2
        _add_row(stencil, element, scale * (joints[element + 1] - joints[element]), 4, -8, 16, -8)
    else:
        stencil.first = max(station - 1, 0)
        stencil.count = STENCIL if 0 < element < elements else STENCIL - 1
        stencil.height = scale * joints[element]
        if element > 0:
            _add_row(stencil, element - 1, scale * (joints[element] - joints[element - 1]), 1, 1, -8, 7)
        if element < elements:
            _add_row(stencil, element, scale * (joints[element + 1] - joints[element]), 1, 7, -8, 1)
    for k in range(stencil.count):
        stencil.curvature[k] = -stencil.slope[k] / stencil.weight
    if station == 0:
        stencil.curvature[0] = -1 / stencil.weight
    if station == 2 * elements:
        stencil.curvature[stencil.count - 1] = 1 / stencil.weight


cdef inline void gather(const Stencil* s, const double* row, const double* u, double* pair) noexcept nogil:
    cdef double x = 0, y = 0
    cdef Py_ssize_t k
    u += 2 * s.first
    for k in range(s.count):
        x += row[k] * u[2 * k]
        y += row[k] * u[2 * k + 1]
    pair[0], pair[1] = x, y


cdef inline void scatter(const Stencil* s, double x, double y, double* forces) noexcept nogil:
    """Add the nodal forces of a pair of moments, already weighted."""
    cdef Py_ssize_t k
    forces += 2 * s.first
    for k in range(s.count):
        forces[2 * k] += s.curvature[k] * x
        forces[2 * k + 1] += s.curvature[k] * y
