# The Johansen criterion as two round cones, in axes where the elastic energy is the squared length.
#
# With p = (mx + my) / 2, s = (mx - my) / 2 and t = mxy, measured from the point midway between the apexes,
# scaled by half their distance in p, and turned about the p axis until they lie in the plane t = 0,
# a state is x = (k p, s, t) with k = sqrt((1 - poisson) / (1 + poisson)). The cone of `side` +1 (sagging)
# or -1 (hogging) has its apex at side * (k, e, 0), and holds the states with radius <= height.

from libc.math cimport sqrt


cdef struct Cones:
    double k
    double e  # 0 for isotropic bars; 1 when one direction has no bars at all


cdef inline double height(const Cones* cones, const double* x, double side) noexcept nogil:
    return 1.0 - side * x[0] / cones.k


cdef inline double radius(const Cones* cones, const double* x, double side) noexcept nogil:
    cdef double s = x[1] - side * cones.e
    return sqrt(s * s + x[2] * x[2])


cdef inline bint within(const Cones* cones, const double* x, double side) noexcept nogil:
    return radius(cones, x, side) <= height(cones, x, side)


cdef inline double dot(const double* a, const double* b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef inline void add_dyad(double* matrix, double weight, const double* a) noexcept nogil:
    cdef int i, j
    for i in range(3):
        for j in range(3):
            matrix[3 * i + j] += weight * a[i] * a[j]
