"""The return mapping on the Johansen criterion with its consistent tangent, and its closed form."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport fabs, hypot, sqrt
from libc.stdint cimport int64_t

from femrc._kernels cimport faipa
from femrc._kernels.cones cimport Cones, add_dyad, dot, height, radius, within

# Beyond this e the criterion is taken as the segment between its apexes, which lies inside it.
cdef double NO_INTERIOR = 1.0 - 1e-10


cdef struct Zone:
    Cones cones
    double size  # half the distance between the apexes, in p; 0 with no bars
    double modulus  # the elastic matrix is modulus * sum of axis axis'
    double centre[3]  # as mx, my, mxy
    double offset[3]  # the centre along the axes
    double axes[3][3]  # mx, my, mxy of a unit step along each axis of cones.pxd
    double spans[3][3]  # its transpose
    double duals[3][3]  # its inverse


cdef void prepare(Zone* zone, const double* row, double poisson) noexcept nogil:
    cdef double k = sqrt((1.0 - poisson) / (1.0 + poisson))
    cdef double s = 0.25 * (row[0] + row[3] - row[1] - row[4]), t = 0.5 * (row[2] + row[5])
    cdef double reach = hypot(s, t)
    cdef double cos = s / reach if reach > 0.0 else 1.0, sin = t / reach if reach > 0.0 else 0.0
    cdef int j
    zone.size = 0.25 * (row[0] + row[3] + row[1] + row[4])
    zone.cones.k = k
    zone.cones.e = min(reach / zone.size, 1.0) if zone.size > 0.0 else 1.0
    zone.modulus = 0.5 * row[6] * (1.0 - poisson)
    zone.axes[0][:] = [1.0 / k, 1.0 / k, 0.0]
    zone.axes[1][:] = [cos, -cos, sin]
    zone.axes[2][:] = [-sin, sin, cos]
    zone.duals[0][:] = [0.5 * k, 0.5 * k, 0.0]
    zone.duals[1][:] = [0.5 * cos, -0.5 * cos, sin]
    zone.duals[2][:] = [-0.5 * sin, 0.5 * sin, cos]
    for j in range(3):
        zone.spans[j][:] = [zone.axes[0][j], zone.axes[1][j], zone.axes[2][j]]
        zone.centre[j] = 0.5 * (row[j] - row[3 + j])
    for j in range(3):
        zone.offset[j] = dot(zone.duals[j], zone.centre)


cdef bint onto_apex(const Cones* cones, const double* trial, double* x) noexcept nogil:
    """Whether the trial state lies in an apex's normal cone. The tangent there is zero."""
    cdef double side
    cdef int i
    for i in range(2):
        side = 1.0 - 2.0 * i
        if radius(cones, trial, side) <= -cones.k * cones.k * height(cones, trial, side):
            x[0], x[1], x[2] = side * cones.k, side * cones.e, 0.0
            return True
    return False


cdef void onto_segment(const Cones* cones, const double* trial, double* x, double* tangent) noexcept nogil:
    cdef double apex[3]
    apex[:] = [cones.k, cones.e, 0.0]
    cdef double share = dot(trial, apex) / dot(apex, apex)
    if fabs(share) < 1.0:
        add_dyad(tangent, 1.0 / dot(apex, apex), apex)
    share = max(-1.0, min(1.0, share))
    x[0], x[1], x[2] = share * apex[0], share * apex[1], 0.0


cdef bint onto_cone(
    const Cones* cones, const double* trial, double side, double* x, double* tangent
) noexcept nogil:
    """Project on one cone's mantle; false if that cone holds already, or the other then does not."""
    cdef double k = cones.k, r = radius(cones, trial, side), a = height(cones, trial, side)
    cdef double along[3]
    if r <= a:
        return False
    cdef double reached = (r + k * k * a) / (1.0 + k * k)
    cdef double cos = (trial[1] - side * cones.e) / r, sin = trial[2] / r
    x[0], x[1], x[2] = side * k * (1.0 - reached), side * cones.e + reached * cos, reached * sin
    if not within(cones, x, -side):
        return False
    along[:] = [-side * k, cos, sin]
    add_dyad(tangent, 1.0 / (1.0 + k * k), along)
    along[:] = [0.0, -sin, cos]
    add_dyad(tangent, reached / r, along)
    return True


cdef void onto_rim(const Cones* cones, const double* trial, double* x, double* tangent) noexcept nogil:
    """Project on the ellipse where the cones meet, by Newton's method on its one multiplier."""
    cdef double tilt = cones.k * cones.e
    cdef double a2 = 1.0 + tilt * tilt, b2 = (1.0 - cones.e) * (1.0 + cones.e)
    cdef double b = sqrt(b2)
    cdef double u = tilt * trial[0] + trial[1], v = b * trial[2]
    cdef double t = max(fabs(u) - a2, fabs(v) - b2, 0.0), cos = 1.0, sin = 0.0, norm, change
    cdef double along[3]
    for _ in range(100):
        cos, sin = u / (a2 + t), v / (b2 + t)
        norm = hypot(cos, sin)
        change = (norm - 1.0) * norm * norm / (cos * cos / (a2 + t) + sin * sin / (b2 + t))
        if not change > 1e-15 * (b2 + t):
            break
        t += change
    x[0], x[1], x[2] = tilt * cos, cos, b * sin
    along[:] = [-tilt * sin, -sin, b * cos]
    add_dyad(tangent, 1.0 / (dot(along, along) + t), along)


cdef void closed_form(const Cones* cones, const double* trial, double* x, double* tangent) noexcept nogil:
    if not (onto_cone(cones, trial, 1.0, x, tangent) or onto_cone(cones, trial, -1.0, x, tangent)):
        onto_rim(cones, trial, x, tangent)


cdef int map_point(
    const Zone* zone, const double* curvature, bint use_faipa, double* moment, double* tangent
) noexcept nogil:
    """One Gauss point. Returns FAIPA's iterations, or -1 if it had to hand over to the closed form."""
    cdef const Cones* cones = &zone.cones
    cdef double trial[3]
    cdef double x[3]
    cdef double slope[9]
    cdef double half[3]
    cdef int i, j, iterations = 0
    for j in range(9):
        slope[j] = 0.0
    for j in range(3):
        x[j] = 0.0
    if zone.size > 0.0:
        for j in range(3):
            trial[j] = (zone.modulus * dot(zone.axes[j], curvature) - zone.offset[j]) / zone.size
        if cones.e > NO_INTERIOR:
            onto_segment(cones, trial, x, slope)
        elif within(cones, trial, 1.0) and within(cones, trial, -1.0):
            x[0], x[1], x[2] = trial[0], trial[1], trial[2]
            slope[0] = slope[4] = slope[8] = 1.0
        elif not onto_apex(cones, trial, x):
            if use_faipa:
                for j in range(3):
                    x[j] = (dot(zone.duals[j], moment) - zone.offset[j]) / zone.size
                iterations = faipa.project(cones, trial, x, slope) or -1
            if iterations <= 0:
                closed_form(cones, trial, x, slope)
    for i in range(3):
        moment[i] = zone.centre[i] + zone.size * dot(zone.spans[i], x)
        for j in range(3):
            half[j] = dot(zone.spans[i], slope + 3 * j)
        for j in range(3):
            tangent[3 * i + j] = zone.modulus * dot(half, zone.spans[j])
    return iterations


def return_map(
    const double[:, ::1] curvatures not None,
    const int64_t[::1] zones not None,
    const double[:, ::1] properties not None,
    double poisson,
    bint use_faipa,
    double[:, ::1] moments not None,
    double[:, :, ::1] tangents not None,
):
    """Fill `moments` (n, 3) and `tangents` (n, 3, 3) from the trial elastic curvatures (xx, yy, 2 xy).

    Each point's zone is a row of `properties`: the sagging tensor, the hogging tensor (xx, yy, xy) and the
    flexural rigidity. What `moments` holds is FAIPA's first guess.

    Returns FAIPA's total iterations, and the number of points at which it did not
    converge and the closed form answered.
    """
    cdef Py_ssize_t n = curvatures.shape[0], count = properties.shape[0], i
    cdef Py_ssize_t total = 0, handed_over = 0
    cdef int iterations
    if (
        (zones.shape[0], moments.shape[0], tangents.shape[0]) != (n, n, n)
        or (curvatures.shape[1], moments.shape[1], tangents.shape[1], tangents.shape[2]) != (3, 3, 3, 3)
        or properties.shape[1] != 7
    ):
        raise ValueError("the arrays' shapes do not match")
    for i in range(n):
        if not 0 <= zones[i] < count:
            raise ValueError("a zone number is out of range")
    cdef Zone* table = <Zone*> PyMem_Malloc((count + 1) * sizeof(Zone))
    if table == NULL:
        raise MemoryError
    with nogil:
        for i in range(count):
            prepare(&table[i], &properties[i, 0], poisson)
        for i in range(n):
            iterations = map_point(
                &table[zones[i]], &curvatures[i, 0], use_faipa, &moments[i, 0], &tangents[i, 0, 0]
            )
            total += max(iterations, 0)
            handed_over += iterations < 0
    PyMem_Free(table)
    return total, handed_over
