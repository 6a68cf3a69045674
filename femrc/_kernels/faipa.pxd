from femrc._kernels.cones cimport Cones


cdef int project(const Cones* cones, const double* trial, double* x, double* tangent) noexcept nogil
