"""Herskovits's feasible arc interior point algorithm (FAIPA), on the Johansen criterion.

It minimises |x - trial|² / 2 subject to g = radius² / height - height <= 0 for both cones. That g has the
surface of Johansen's f, but is convex and leaves out each cone's other nappe, so the exact Hessian of the
Lagrangian is positive definite and serves as the algorithm's matrix S.
"""

from libc.math cimport fabs, sqrt

from femrc._kernels.cones cimport Cones, add_dyad, dot, height

cdef int MOST_ITERATIONS = 200
cdef double ALPHA = 0.7  # the share of d0's descent that the deflected direction keeps
cdef double PHI = 0.1  # the deflection is at most PHI |d0|²
cdef double ETA = 0.05  # Armijo's sufficient decrease
cdef double NU = 0.7  # Armijo's step ratio
cdef double EPSILON = 0.01  # multipliers are at least EPSILON |d0|²
cdef double DEPTH = 0.999  # of the way from the centre to the surface, at the start
cdef double TOLERANCE = 1e-12


cdef struct System:
    # The matrix of FAIPA's linear systems, reduced to the two multipliers.
    double g[2]
    double gradient[2][3]
    double lower[3]  # S = L D L', below the diagonal
    double pivots[3]  # 1 / D
    double response[2][3]  # S⁻¹ gradient
    double coupling[3]  # gradient' S⁻¹ gradient: 00, 11, 01
    double inverse[3]  # of coupling - g / multiplier
    double least_height


cdef inline double constraint(const Cones* cones, const double* x, double side) noexcept nogil:
    cdef double a = height(cones, x, side), s = x[1] - side * cones.e
    return (s * s + x[2] * x[2]) / a - a if a > 0.0 else 1.0


cdef inline void solve_hessian(const System* system, const double* b, double* x) noexcept nogil:
    cdef double y1 = b[1] - system.lower[0] * b[0]
    x[2] = (b[2] - system.lower[1] * b[0] - system.lower[2] * y1) * system.pivots[2]
    x[1] = y1 * system.pivots[1] - system.lower[2] * x[2]
    x[0] = b[0] * system.pivots[0] - system.lower[0] * x[1] - system.lower[1] * x[2]


cdef inline void build(System* system, const Cones* cones, const double* x, const double* lam) noexcept nogil:
    cdef double s00 = 1.0, s01 = 0.0, s02 = 0.0, s11 = 1.0
    cdef double side, a, per_height, u, v, lean, weight, first, second, scale
    cdef int i
    system.least_height = 1.0
    for i in range(2):
        side = 1.0 - 2.0 * i
        lean = side / cones.k
        a = 1.0 - lean * x[0]
        per_height = 1.0 / a
        u, v = (x[1] - side * cones.e) * per_height, x[2] * per_height
        system.least_height = min(system.least_height, a)
        system.g[i] = min(a * (u * u + v * v - 1.0), 0.0)
        system.gradient[i][0] = lean * (u * u + v * v + 1.0)
        system.gradient[i][1] = 2.0 * u
        system.gradient[i][2] = 2.0 * v
        weight = 2.0 * lam[i] * per_height
        s00 += weight * lean * lean * (u * u + v * v)
        s01 += weight * lean * u
        s02 += weight * lean * v
        s11 += weight
    system.pivots[0] = 1.0 / s00
    system.lower[0] = s01 * system.pivots[0]
    system.lower[1] = s02 * system.pivots[0]
    system.pivots[1] = 1.0 / max(s11 - s01 * system.lower[0], 1.0)
    system.lower[2] = -s02 * system.lower[0] * system.pivots[1]
    system.pivots[2] = 1.0 / max(s11 - s02 * (system.lower[1] - system.lower[0] * system.lower[2]), 1.0)
    for i in range(2):
        solve_hessian(system, system.gradient[i], system.response[i])
        system.coupling[i] = dot(system.gradient[i], system.response[i])
    system.coupling[2] = dot(system.gradient[0], system.response[1])
    first = system.coupling[0] * lam[0] - system.g[0]
    second = system.coupling[1] * lam[1] - system.g[1]
    scale = 1.0 / (first * second - system.coupling[2] * system.coupling[2] * lam[0] * lam[1])
    system.inverse[0] = second * lam[0] * scale
    system.inverse[1] = first * lam[1] * scale
    system.inverse[2] = -system.coupling[2] * lam[0] * lam[1] * scale


cdef inline void solve(const System* system, double r0, double r1, double* d, double* mu) noexcept nogil:
    """S d + gradient mu = 0 and gradient' d + g mu / multiplier = -r."""
    cdef int j
    mu[0] = system.inverse[0] * r0 + system.inverse[2] * r1
    mu[1] = system.inverse[2] * r0 + system.inverse[1] * r1
    for j in range(3):
        d[j] = -mu[0] * system.response[0][j] - mu[1] * system.response[1][j]


cdef inline double gauge(const Cones* cones, const double* x) noexcept nogil:
    """The number by which x must be divided to lie on the surface."""
    cdef double p = x[0] / cones.k, room = 1.0 - cones.e * cones.e
    cdef double lean = p - cones.e * x[1]
    cdef double excess = x[1] * x[1] + x[2] * x[2] - p * p
    return (fabs(lean) + sqrt(max(lean * lean + room * excess, 0.0))) / room


cdef inline void start(const Cones* cones, const double* trial, double* x, double* lam) noexcept nogil:
    """An interior point just inside the surface, with the multipliers that fit it best.

    It lies toward the guess in x or toward the trial state, whichever ends nearer the trial state.
    """
    cdef double of_guess = DEPTH / max(gauge(cones, x), DEPTH), of_trial = DEPTH / gauge(cones, trial)
    cdef double away[3]
    cdef double normal[3]
    cdef double side, a, distance
    cdef int i, j
    for j in range(3):
        away[j] = trial[j] - of_guess * x[j]
    cdef bint guessed = dot(away, away) < (1.0 - of_trial) * (1.0 - of_trial) * dot(trial, trial)
    for j in range(3):
        x[j] = of_guess * x[j] if guessed else of_trial * trial[j]
        away[j] = trial[j] - x[j]
    distance = sqrt(dot(away, away))
    for i in range(2):
        side = 1.0 - 2.0 * i
        a = height(cones, x, side)
        normal[:] = [side / cones.k * a, x[1] - side * cones.e, x[2]]
        lam[i] = max(0.5 * a * dot(away, normal) / dot(normal, normal), 0.1 * distance)
        if constraint(cones, x, side) < -0.05:
            lam[i] = 1e-3 * distance


cdef void kkt_tangent(const System* system, const double* mu, double* tangent) noexcept nogil:
    """dx / dtrial: S⁻¹, restricted to the directions that keep the active constraints at zero."""
    cdef double unit[3]
    cdef double rest[3]
    cdef double share
    cdef int i, j
    cdef bint first = mu[0] > -system.g[0], second = mu[1] > -system.g[1]
    for i in range(3):
        for j in range(3):
            unit[j] = i == j
        solve_hessian(system, unit, tangent + 3 * i)
    if first:
        add_dyad(tangent, -1.0 / system.coupling[0], system.response[0])
    if second:
        share = system.coupling[2] / system.coupling[0] if first else 0.0
        for j in range(3):
            rest[j] = system.response[1][j] - share * system.response[0][j]
        add_dyad(tangent, -1.0 / (system.coupling[1] - share * system.coupling[2]), rest)


cdef inline bint converged(
    const System* system, const double* lam, const double* mu, double length2
) noexcept nogil:
    """Whether the Newton step d0, of squared length `length2`, lands on the solution within TOLERANCE."""
    cdef int i
    cdef double change = fabs(mu[0] - lam[0]) + fabs(mu[1] - lam[1])
    cdef double room = TOLERANCE * system.least_height
    if length2 * (1.0 + lam[0] + lam[1]) > 10.0 * room or length2 * change * change > 100.0 * room * room:
        return False
    for i in range(2):
        if fabs(min(mu[i], system.g[i] * (mu[i] / lam[i] - 1.0))) > TOLERANCE:
            return False
    return True


cdef int project(const Cones* cones, const double* trial, double* x, double* tangent) noexcept nogil:
    """Replace the guess in x by the admissible state nearest to `trial`, which must not be an apex.

    Returns the number of iterations, or 0 if they did not converge.
    """
    cdef System system
    cdef double lam[2]
    cdef double mu[2]
    cdef double unused[2]
    cdef double omega[2]
    cdef double descent[3]
    cdef double free[3]
    cdef double d0[3]
    cdef double d1[3]
    cdef double d[3]
    cdef double arc[3]
    cdef double step[3]
    cdef double point[3]
    cdef double length2, rho, climb, slope, t, a, p, s, v
    cdef int iteration, i, j

    start(cones, trial, x, lam)
    for iteration in range(1, MOST_ITERATIONS + 1):
        build(&system, cones, x, lam)

        # The first system: Newton's step d0 on the KKT conditions, and the new multipliers.
        for j in range(3):
            descent[j] = trial[j] - x[j]
        solve_hessian(&system, descent, free)
        solve(&system, dot(system.gradient[0], free), dot(system.gradient[1], free), d0, mu)
        for j in range(3):
            d0[j] += free[j]
        length2 = dot(d0, d0)
        if converged(&system, lam, mu, length2):
            for j in range(3):
                x[j] += d0[j]
            kkt_tangent(&system, mu, tangent)
            return iteration

        # The second system: d1 points into the feasible set, and deflects d0 as far as descent allows.
        solve(&system, 1.0, 1.0, d1, unused)
        rho = PHI * length2 / system.least_height
        climb = -dot(d1, descent)
        if climb > 0.0:
            rho = min(rho, (1.0 - ALPHA) * dot(d0, descent) / climb)
        for j in range(3):
            d[j] = d0[j] + rho * d1[j]

        # The arc bends with the constraints: omega = g(x + d) - g(x) - gradient' d, in a form that
        # does not cancel.
        for i in range(2):
            a = height(cones, x, 1.0 - 2.0 * i)
            p = (1.0 - 2.0 * i) * d[0] / cones.k
            s = d[1] + 0.5 * system.gradient[i][1] * p
            v = d[2] + 0.5 * system.gradient[i][2] * p
            omega[i] = (s * s + v * v) / max(a - p, 0.1 * a)
        solve(&system, omega[0], omega[1], arc, unused)

        # Armijo's search along x + t d + t² arc, for a feasible point that is nearer the trial state.
        slope = dot(d, descent)
        t = 1.0
        while True:
            for j in range(3):
                step[j] = t * (d[j] + t * arc[j])
                point[j] = x[j] + step[j]
            if (
                dot(step, descent) - 0.5 * dot(step, step) >= ETA * t * slope
                and constraint(cones, point, 1.0) < 0.0
                and constraint(cones, point, -1.0) < 0.0
            ):
                break
            t *= NU
            if t < 1e-10:
                for j in range(3):
                    point[j] = x[j]
                break
        for j in range(3):
            x[j] = point[j]
        for i in range(2):
            lam[i] = max(mu[i], EPSILON * length2, 1e-30)
    return 0
