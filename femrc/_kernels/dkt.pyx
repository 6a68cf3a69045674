"""The discrete Kirchhoff triangle. Each corner has the deflection w and its slopes along x and y."""

import numpy as np


cdef void element(const double* xy, double* b, double* weights) noexcept nogil:
    # The slopes are linear, plus on each side a quadratic bubble along the side whose height makes
    # them agree with the cubic deflection there.
    cdef double area2 = (xy[2] - xy[0]) * (xy[5] - xy[1]) - (xy[4] - xy[0]) * (xy[3] - xy[1])
    cdef double gx[3]
    cdef double gy[3]
    cdef double bubble[3]
    cdef double dx, dy, own, other, bx, by, scale
    cdef double* row
    cdef int point, i, j, r
    for i in range(3):
        gx[i] = (xy[2 * ((i + 1) % 3) + 1] - xy[2 * ((i + 2) % 3) + 1]) / area2
        gy[i] = (xy[2 * ((i + 2) % 3)] - xy[2 * ((i + 1) % 3)]) / area2
    for point in range(3):
        weights[point] = area2 / 6.0
        for i in range(3):
            j = (i + 1) % 3
            b[27 * point + 3 * i + 1] -= gx[i]
            b[27 * point + 9 + 3 * i + 2] -= gy[i]
            b[27 * point + 18 + 3 * i + 1] -= gy[i]
            b[27 * point + 18 + 3 * i + 2] -= gx[i]
            dx, dy = xy[2 * j] - xy[2 * i], xy[2 * j + 1] - xy[2 * i + 1]
            own = 2.0 / 3.0 if i == point else 1.0 / 6.0
            other = 2.0 / 3.0 if j == point else 1.0 / 6.0
            scale = -4.0 / (dx * dx + dy * dy)
            bx, by = scale * (own * gx[j] + other * gx[i]), scale * (own * gy[j] + other * gy[i])
            bubble[:] = [bx * dx, by * dy, bx * dy + by * dx]
            for r in range(3):
                row = b + 27 * point + 9 * r
                row[3 * i] -= 1.5 * bubble[r]
                row[3 * j] += 1.5 * bubble[r]
                row[3 * i + 1] -= 0.75 * dx * bubble[r]
                row[3 * j + 1] -= 0.75 * dx * bubble[r]
                row[3 * i + 2] -= 0.75 * dy * bubble[r]
                row[3 * j + 2] -= 0.75 * dy * bubble[r]


def bending(const double[:, :, ::1] corners not None):
    """The curvature matrices (m, 3, 3, 9) and weights (m, 3) of triangles with `corners` (m, 3, 2).

    Gauss point i lies at area coordinate 2/3 toward corner i. Curvatures are xx, yy and 2 xy.
    """
    if corners.shape[1] != 3 or corners.shape[2] != 2:
        raise ValueError("corners must have the shape (m, 3, 2)")
    cdef Py_ssize_t count = corners.shape[0], e
    matrices, weights = np.zeros((count, 3, 3, 9)), np.empty((count, 3))
    cdef double[:, :, :, ::1] b = matrices
    cdef double[:, ::1] w = weights
    with nogil:
        for e in range(count):
            element(&corners[e, 0, 0], &b[e, 0, 0, 0], &w[e, 0])
    return matrices, weights
