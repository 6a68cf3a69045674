# Banded Cholesky factorisation in its root-free form L·D·Lᵀ, which also counts negative eigenvalues.
#
# A symmetric matrix is stored by rows from the diagonal: entry (i, i + k) is band[i * width + k].

from libc.math cimport isfinite


cdef inline int factorise(double* band, Py_ssize_t size, Py_ssize_t width) noexcept nogil:
    """Factorise in place. Returns the number of negative pivots, or -1 if one is zero or not finite."""
    cdef Py_ssize_t i, j, k, reach
    cdef int negative = 0
    cdef double inverse, multiplier
    cdef double* row
    cdef double* below
    for i in range(size):
        row = band + i * width
        if row[0] == 0 or not isfinite(row[0]):
            return -1
        negative += row[0] < 0
        inverse = 1 / row[0]
        reach = min(width, size - i)
        while reach > 1 and row[reach - 1] == 0:
            reach -= 1
        for j in range(1, reach):
            multiplier = row[j] * inverse
            below = row + j * width - j
            for k in range(j, reach):
                below[k] -= multiplier * row[k]
            row[j] = multiplier
        row[0] = inverse
    return negative


cdef inline void solve(const double* band, Py_ssize_t size, Py_ssize_t width, double* x) noexcept nogil:
    """Replace the right-hand side `x` by the solution, from the factors."""
    cdef Py_ssize_t i, k
    cdef double value
    cdef const double* row
    for i in range(size):
        row, value = band + i * width, x[i]
        for k in range(1, min(width, size - i)):
            x[i + k] -= row[k] * value
    for i in range(size - 1, -1, -1):
        row = band + i * width
        value = x[i] * row[0]
        for k in range(1, min(width, size - i)):
            value -= row[k] * x[i + k]
        x[i] = value
