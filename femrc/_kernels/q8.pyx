"""The eight-node Mindlin plate with 2 × 2 Gauss points. Corners come first, then the sides' middles."""

import numpy as np

cdef double XI[8]
cdef double ETA[8]
XI[:] = [-1, 1, 1, -1, 0, 1, 0, -1]
ETA[:] = [-1, -1, 1, 1, -1, 0, 1, 0]
cdef double GAUSS = 3.0 ** -0.5


cdef void shape(double xi, double eta, double* n) noexcept nogil:
    """The eight shape functions, then their derivatives by xi, then by eta."""
    cdef double u, v
    cdef int i
    for i in range(8):
        u, v = xi * XI[i], eta * ETA[i]
        if i < 4:
            n[i] = 0.25 * (1 + u) * (1 + v) * (u + v - 1)
            n[8 + i] = 0.25 * XI[i] * (1 + v) * (2 * u + v)
            n[16 + i] = 0.25 * ETA[i] * (1 + u) * (u + 2 * v)
        elif XI[i] == 0:
            n[i] = 0.5 * (1 - xi * xi) * (1 + v)
            n[8 + i] = -xi * (1 + v)
            n[16 + i] = 0.5 * ETA[i] * (1 - xi * xi)
        else:
            n[i] = 0.5 * (1 - eta * eta) * (1 + u)
            n[8 + i] = 0.5 * XI[i] * (1 - eta * eta)
            n[16 + i] = -eta * (1 + u)


cdef double gauss_point(const double* xy, int point, double* bend, double* shear) noexcept nogil:
    cdef double n[24]
    cdef double x_xi = 0, y_xi = 0, x_eta = 0, y_eta = 0, jacobian, gx, gy
    cdef int i
    shape(GAUSS * XI[point], GAUSS * ETA[point], n)
    for i in range(8):
        x_xi += n[8 + i] * xy[2 * i]
        y_xi += n[8 + i] * xy[2 * i + 1]
        x_eta += n[16 + i] * xy[2 * i]
        y_eta += n[16 + i] * xy[2 * i + 1]
    jacobian = x_xi * y_eta - x_eta * y_xi
    for i in range(8):
        gx = (y_eta * n[8 + i] - y_xi * n[16 + i]) / jacobian
        gy = (x_xi * n[16 + i] - x_eta * n[8 + i]) / jacobian
        bend[2 * i] = bend[32 + 2 * i + 1] = -gx
        bend[16 + 2 * i + 1] = bend[32 + 2 * i] = -gy
        shear[3 * i], shear[24 + 3 * i] = gx, gy
        shear[3 * i + 1] = shear[24 + 3 * i + 2] = -n[i]
    return jacobian


def shapes(const double[:, ::1] natural not None):
    """The shape functions and their two derivatives (n, 3, 8) at natural coordinates (n, 2)."""
    if natural.shape[1] != 2:
        raise ValueError("natural coordinates must have the shape (n, 2)")
    values = np.empty((natural.shape[0], 3, 8))
    cdef double[:, :, ::1] n = values
    cdef Py_ssize_t i
    with nogil:
        for i in range(natural.shape[0]):
            shape(natural[i, 0], natural[i, 1], &n[i, 0, 0])
    return values


def bending_and_shear(const double[:, :, ::1] nodes not None):
    """Curvature matrices (m, 4, 3, 16), shear matrices (m, 4, 2, 24) and weights (m, 4) for nodes (m, 8, 2).

    Shear acts on each node's w and two slopes; curvature on the slopes alone. Point i is nearest corner i.
    """
    if nodes.shape[1] != 8 or nodes.shape[2] != 2:
        raise ValueError("nodes must have the shape (m, 8, 2)")
    cdef Py_ssize_t count = nodes.shape[0], e
    cdef int point
    bending, shear, weights = np.zeros((count, 4, 3, 16)), np.zeros((count, 4, 2, 24)), np.empty((count, 4))
    cdef double[:, :, :, ::1] b = bending, s = shear
    cdef double[:, ::1] w = weights
    with nogil:
        for e in range(count):
            for point in range(4):
                w[e, point] = gauss_point(&nodes[e, 0, 0], point, &b[e, point, 0, 0], &s[e, point, 0, 0])
    return bending, shear, weights
