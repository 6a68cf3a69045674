"""Where a ray of loads, base + factor·direction, leaves a section's failure surface.

The answer is a plane at its strain limit whose resultants lie on the ray. Newton's method looks for it
first. Where that stalls, as at the poles, where whole families of planes give the same resultants, the
work-conjugate strain is bracketed instead: with that strain held, equilibrium is a convex minimisation in
two unknowns, and the factor never falls as the strain grows.

Planes are taken in coordinates in which the gross concrete's second moments are the identity and the ray
is the first axis, so the shape, size and turn of a section do not matter.
"""

from libc.math cimport INFINITY, M_PI, NAN, atan2, fabs, sqrt

import numpy as np

from femrc._kernels.polygon cimport Band, PreparedSection, SectionData, resultants, utilisation

cdef double TOLERANCE = 1e-11
cdef double TYPICAL_STRAIN = 1e-3
cdef double SHORTEST_STEP = 0.04
cdef double EDGE_MARGIN = 1e-4  # Plain concrete takes no force within this share of the way to its edge.


cdef struct Vector:
    double a, b, c

cdef struct Ray:
    const SectionData* section
    Vector axes[3]  # The plane of a unit of each coordinate.
    Vector base
    bint from_zero
    double length  # Of the direction.

cdef struct State:
    Vector strain
    Vector force  # Less the base: `a` lies along the ray, and `b` and `c` are out of balance.
    Vector rows[3]  # Of the tangent.
    Vector gradient  # Of the utilisation.
    double used, residual


cdef inline double _dot(Vector p, Vector q) noexcept nogil:
    return p.a * q.a + p.b * q.b + p.c * q.c


cdef inline double _norm(Vector p) noexcept nogil:
    return sqrt(_dot(p, p))


cdef inline Vector _cross(Vector p, Vector q) noexcept nogil:
    return Vector(p.b * q.c - p.c * q.b, p.c * q.a - p.a * q.c, p.a * q.b - p.b * q.a)


cdef inline Vector _times(double k, Vector p) noexcept nogil:
    return Vector(k * p.a, k * p.b, k * p.c)


cdef inline Vector _plus(Vector p, double k, Vector q) noexcept nogil:
    return Vector(p.a + k * q.a, p.b + k * q.b, p.c + k * q.c)


cdef inline Vector _project(const Vector* rows, Vector p) noexcept nogil:
    return Vector(_dot(rows[0], p), _dot(rows[1], p), _dot(rows[2], p))


cdef inline Vector _combine(const Vector* rows, Vector p) noexcept nogil:
    return _plus(_plus(_times(p.a, rows[0]), p.b, rows[1]), p.c, rows[2])


cdef inline Vector _row(const double* values) noexcept nogil:
    return Vector(values[0], values[1], values[2])


cdef inline void _store(Vector p, double* values) noexcept nogil:
    values[0], values[1], values[2] = p.a, p.b, p.c


cdef void _unit_planes(const SectionData* section, Vector* units) noexcept nogil:
    """Three planes, orthogonal over the gross concrete, each with a root mean square strain of 1."""
    cdef SectionData gross = section[0]
    cdef Band linear = Band(INFINITY, 0, 1, 0, 0, 0, 0)
    cdef double plane[3]
    cdef double forces[3]
    cdef double moments[9]
    cdef Vector rows[3]
    cdef int i, j
    gross.concrete, gross.bar_count = &linear, 0
    _store(Vector(0, 0, 0), plane)
    resultants(&gross, plane, forces, moments)
    for i in range(3):
        rows[i] = _times(1 / moments[0], _row(moments + 3 * i))
    for i in range(3):
        units[i] = Vector(i == 0, i == 1, i == 2)
        for j in range(i):
            units[i] = _plus(units[i], -_dot(units[j], _project(rows, units[i])), units[j])
        units[i] = _times(1 / sqrt(_dot(units[i], _project(rows, units[i]))), units[i])


cdef void _aim(Ray* ray, const Vector* units, Vector base, Vector direction) noexcept nogil:
    cdef Vector along = _project(units, direction), across
    ray.length = _norm(along)
    along = _times(1 / ray.length, along)
    across = _cross(along, Vector(1, 0, 0) if fabs(along.a) < 0.8 else Vector(0, 1, 0))
    across = _times(1 / _norm(across), across)
    ray.axes[0] = _combine(units, along)
    ray.axes[1] = _combine(units, across)
    ray.axes[2] = _combine(units, _cross(along, across))
    ray.base, ray.from_zero = _project(ray.axes, base), _norm(base) == 0


cdef Vector _coordinates(const Ray* ray, Vector plane) noexcept nogil:
    cdef Vector inverse[3]
    cdef int i
    for i in range(3):
        inverse[i] = _cross(ray.axes[(i + 1) % 3], ray.axes[(i + 2) % 3])
    return _times(1 / _dot(ray.axes[0], inverse[0]), _project(inverse, plane))


cdef void _evaluate(const Ray* ray, Vector strain, bint to_limit, State* state) noexcept nogil:
    """The state at a strain; with `to_limit`, at that strain scaled until it reaches its limit."""
    cdef double plane[3]
    cdef double values[3]
    cdef double tangent[9]
    cdef Vector rows[3]
    cdef Vector force
    cdef int i
    _store(_combine(ray.axes, strain), plane)
    state.used = utilisation(ray.section, plane, NULL, values)
    state.gradient = _project(ray.axes, _row(values))
    if to_limit and state.used > 0:
        strain = _times(1 / state.used, strain)
        _store(_times(1 / state.used, _row(plane)), plane)
        state.used = 1
    resultants(ray.section, plane, values, tangent)
    force = _project(ray.axes, _row(values))
    state.strain, state.force = strain, _plus(force, -1, ray.base)
    for i in range(3):
        rows[i] = _row(tangent + 3 * i)
    for i in range(3):
        state.rows[i] = _project(ray.axes, _project(rows, ray.axes[i]))
    state.residual = sqrt(
        (state.force.b * state.force.b + state.force.c * state.force.c)
        / (_dot(force, force) + _dot(ray.base, ray.base) + 1e-100)
    )


cdef inline double _miss(const State* state) noexcept nogil:
    """The tangent of half the angle between the ray and the resultants."""
    cdef Vector force = state.force
    return sqrt(force.b * force.b + force.c * force.c) / (_norm(force) + force.a)


cdef bint _newton(const Ray* ray, Vector start, State* state) noexcept nogil:
    """Move over the planes at the strain limit until the resultants lie on the ray."""
    cdef State trial
    cdef Vector first, second, step
    cdef double share, miss
    cdef int cuts = 0
    _evaluate(ray, start, True, state)
    for _ in range(20):
        if state.used != 1:
            return False
        if state.residual <= TOLERANCE:
            return state.force.a > 0
        first, second = _cross(state.rows[2], state.gradient), _cross(state.gradient, state.rows[1])
        step = _plus(_times(state.force.b, first), state.force.c, second)
        step = _times(-1 / _dot(state.rows[1], first), step)
        share, miss = min(1.0, 1.5 * _norm(state.strain) / _norm(step)), _miss(state)
        if not _norm(step) < INFINITY:
            return False
        while True:
            _evaluate(ray, _plus(state.strain, share, step), True, &trial)
            if trial.used == 1 and _miss(&trial) < miss:
                break
            share, cuts = 0.4 * share, cuts + 1
            if cuts > 6:
                return False
        state[0] = trial
    return False


cdef void _search_line(const Ray* ray, Vector step, State* state) noexcept nogil:
    """Move along a step that lowers the energy to near its least, by the sign of the energy's slope."""
    cdef Vector start = state.strain
    cdef double first = _dot(state.force, step), slope
    cdef double low = 0, high = INFINITY, low_slope = first, high_slope = 0, share = 1
    cdef int i
    for i in range(100):
        _evaluate(ray, _plus(start, share, step), False, state)
        slope = _dot(state.force, step)
        if fabs(slope) <= -0.3 * first or state.residual <= TOLERANCE:
            return
        if slope < 0:
            low, low_slope = share, slope
        else:
            high, high_slope = share, slope
        if high == INFINITY:
            share *= 2.5
        elif low > (1 - 1e-12) * high:
            return
        else:
            share = low + (high - low) * (0.5 if i % 2 else low_slope / (low_slope - high_slope))


cdef Vector _correction(const State* state, Vector force, double reach) noexcept nogil:
    """Newton's step across the ray that removes a force across it, at most `reach` long."""
    cdef double bb = state.rows[1].b, bc = state.rows[1].c, cc = state.rows[2].c
    cdef double size = sqrt(force.b * force.b + force.c * force.c), softest, shift
    cdef Vector step
    if size == 0:
        return Vector(0, 0, 0)
    # The tangent is singular when every bar has yielded, and is then shifted.
    softest = 0.5 * (bb + cc) - sqrt(0.25 * (bb - cc) * (bb - cc) + bc * bc)
    shift = max(0.0, 1e-14 * fabs(bb + cc) + 1e-3 * size / reach - softest)
    bb, cc = bb + shift, cc + shift
    step = Vector(0, bc * force.c - cc * force.b, bc * force.b - bb * force.c)
    return _times(min(1 / (bb * cc - bc * bc), reach / _norm(step)), step)


cdef void _balance(const Ray* ray, Vector start, double tolerance, State* state) noexcept nogil:
    """Equilibrium across the ray, with the strain along it held."""
    _evaluate(ray, start, False, state)
    for _ in range(100):
        if not state.residual > tolerance:
            return
        _search_line(ray, _correction(state, state.force, _norm(state.strain) + 1e-3 * TYPICAL_STRAIN), state)


cdef bint _bracket(const Ray* ray, double low, double high, bint polish, State* state) noexcept nogil:
    """Close in on a strain along the ray, between `low` and `high`, at which a limit is reached."""
    cdef State trial, inside
    cdef double along, stride = TYPICAL_STRAIN
    cdef Vector start = Vector(0, 0, 0)
    cdef bint found = False
    for _ in range(200):
        if high == INFINITY:
            along = low + stride if low > -INFINITY else stride
        else:
            along = 0.5 * (low + high) if low > -INFINITY else high - stride
        stride *= 2
        if ray.from_zero and start.a > 0:
            start = _times(along / start.a, start)
        _balance(ray, Vector(along, start.b, start.c), TOLERANCE, &trial)
        if polish and _newton(ray, trial.strain, state) and low < state.strain.a < high:
            return True
        if trial.used > 1 and trial.force.a > 0:
            high = along
        else:
            low, inside, found = along, trial, trial.used <= 1 and trial.force.a > 0
        if found or ray.from_zero:
            start = inside.strain if found else trial.strain
        if (found and inside.used > 1 - TOLERANCE) or high - low <= TOLERANCE * fabs(along):
            if found:
                # Once every bar has yielded, the strains can run on to their limit with no more load.
                _evaluate(ray, inside.strain, True, state)
                if not (state.residual < 1e-8 and fabs(state.force.a / inside.force.a - 1) < 1e-8):
                    state[0] = inside
            return found
    return False


cdef double _earlier_failure(const Ray* ray, const State* state) noexcept nogil:
    """The least strain along the ray, before `state`, at which a limit is seen to be passed; else infinity.

    In unsymmetric sections a strain can pass its limit and fall back once a bar yields. The path is walked
    backward in steps that grow with the margin to the limit.
    """
    cdef State probe = state[0]
    cdef double failure = INFINITY, share, span = _norm(state.strain)
    cdef Vector step
    for _ in range(100):
        share = min(max(2 * (1 - probe.used), SHORTEST_STEP), 0.5)
        step = Vector(-share * (probe.strain.a if ray.from_zero else span), 0, 0)
        step = _plus(step, 1, _correction(&probe, _project(probe.rows, step), 0.5 * _norm(probe.strain)))
        _balance(ray, _plus(probe.strain, 1, step), 1e-3, &probe)
        if probe.used > 1 and probe.force.a > 0:
            _balance(ray, probe.strain, TOLERANCE, &probe)
        if probe.used > 1 + 1e-9 and probe.force.a > 0:
            failure = probe.strain.a
        if not (probe.used > 0.65 and probe.force.a > 0):
            break
    return failure


cdef bint _solve(const Ray* ray, Vector start, bint newton, State* state) noexcept nogil:
    cdef double failure, low = 0 if ray.from_zero else -INFINITY
    if not (newton and _newton(ray, start, state)) and not _bracket(ray, low, INFINITY, newton, state):
        return False
    failure = _earlier_failure(ray, state)
    return failure == INFINITY or _bracket(ray, low, failure, False, state)


cdef bint _needs_tension(const SectionData* section, Vector load) noexcept nogil:
    """Whether a load is anything but a compression well inside the outline's convex hull."""
    cdef double x, y, dx, dy, angle, least = 0, most = 0
    cdef Py_ssize_t i
    if not load.a > 1e-12 * _norm(load):
        return True
    # Seen from a force outside the hull, all vertices lie within half a turn, around the centroid.
    x, y = (1 + EDGE_MARGIN) * load.c / load.a, (1 + EDGE_MARGIN) * load.b / load.a
    if x * x + y * y < 1e-100:
        return False
    for i in range(section.ring_ends[0]):
        dx, dy = x - section.points[i].x, y - section.points[i].y
        angle = atan2(x * dy - y * dx, x * dx + y * dy)
        least, most = min(least, angle), max(most, angle)
    return most - least <= M_PI


cdef Py_ssize_t _rows(const double[:, ::1] values, Py_ssize_t count=-1) except -1:
    if values.shape[1] != 3 or count not in (-1, values.shape[0]):
        raise ValueError("expected as many rows as there are rays, each of 3 numbers")
    return values.shape[0]


def limit_states(
    PreparedSection section not None,
    const double[:, ::1] bases not None,
    const double[:, ::1] directions not None,
    *,
    bint neighbours=False,
    bint newton=True,
):
    """The factor, plane and relative residual at which each ray first leaves the surface, or else NaN.

    Each base must be zero or lie inside the surface. The section's coordinates must be from its centroid.
    With `neighbours` each ray starts from the answer before it.
    Without `newton` bracketing alone is used.
    """
    cdef Py_ssize_t i, count = _rows(directions, _rows(bases))
    factors, planes, residuals = np.full(count, NAN), np.zeros((count, 3)), np.full(count, NAN)
    cdef double[::1] factor_rows = factors, residual_rows = residuals
    cdef double[:, ::1] plane_rows = planes
    cdef Vector units[3]
    cdef Vector base, direction, start
    cdef Ray ray
    cdef State state
    cdef bint chained, found = False
    cdef bint plain = section.data.bar_count == 0 and section.data.limits.cracking == 0
    with nogil:
        ray.section = &section.data
        _unit_planes(ray.section, units)
        for i in range(count):
            base, direction = _row(&bases[i, 0]), _row(&directions[i, 0])
            chained, found = neighbours and found, False
            if _norm(direction) < 1e-100:
                factor_rows[i], residual_rows[i] = INFINITY, 0
            elif plain and _norm(base) == 0 and _needs_tension(ray.section, direction):
                factor_rows[i], residual_rows[i] = 0, 0
            elif _norm(base) + _norm(direction) < INFINITY:
                _aim(&ray, units, base, direction)
                start = _coordinates(&ray, _row(&plane_rows[i - 1, 0])) if chained else Vector(1, 0, 0)
                found = _solve(&ray, start, newton, &state)
            if found:
                factor_rows[i], residual_rows[i] = state.force.a / ray.length, state.residual
                _store(_combine(ray.axes, state.strain), &plane_rows[i, 0])
    return factors, planes, residuals


def path(
    PreparedSection section not None,
    const double[::1] base not None,
    const double[::1] direction not None,
    const double[::1] work not None,
):
    """The factor, plane and relative residual on one ray at each value of direction·plane in `work`."""
    if base.shape[0] != 3 or direction.shape[0] != 3:
        raise ValueError("base and direction must each have 3 numbers")
    cdef Py_ssize_t i, count = work.shape[0]
    factors, planes, residuals = np.empty(count), np.empty((count, 3)), np.empty(count)
    cdef double[::1] factor_rows = factors, residual_rows = residuals
    cdef double[:, ::1] plane_rows = planes
    cdef Vector units[3]
    cdef Ray ray
    cdef State state
    with nogil:
        ray.section = &section.data
        _unit_planes(ray.section, units)
        _aim(&ray, units, _row(&base[0]), _row(&direction[0]))
        state.strain = Vector(0, 0, 0)
        for i in range(count):
            _balance(&ray, Vector(work[i] / ray.length, state.strain.b, state.strain.c), TOLERANCE, &state)
            factor_rows[i], residual_rows[i] = state.force.a / ray.length, state.residual
            _store(_combine(ray.axes, state.strain), &plane_rows[i, 0])
    return factors, planes, residuals
