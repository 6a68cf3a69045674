# A polygonal section with point bars under a plane of strain. Units are N and mm; compression is positive.
#
# A plane is (e0, kx, ky), with strain = e0 + kx*y + ky*x. Its resultants are (N, Mx, My), with Mx the
# integral of stress*y and My that of stress*x, so the tangent is symmetric.

cdef struct Band:
    # Up to the strain `upper`: c0 + c1*e + c2*e**2 + c3*e**3 + amplitude*(1 - e/upper)**exponent.
    double upper, c0, c1, c2, c3, amplitude, exponent

cdef struct Point:
    double x, y

cdef struct Bar:
    double x, y, area

cdef struct Limits:
    # Reciprocals of the limit strains, so that 0 is no limit. `pivot` is eps_c2 / eps_cu.
    double crushing, squashing, cracking, stretching, shortening, pivot

cdef struct SectionData:
    # The rings' vertices, none repeated: the outline anticlockwise, then the holes clockwise.
    const Point* points
    const Py_ssize_t* ring_ends
    Py_ssize_t ring_count
    const Bar* bars
    Py_ssize_t bar_count
    bint deduct_bars
    const Band* concrete
    const Band* steel
    Limits limits

cdef enum:
    NO_LIMIT = 0
    CONCRETE_EDGE = 1
    CONCRETE_PIVOT = 2
    CONCRETE_TENSION = 3
    STEEL_TENSION = 4
    STEEL_COMPRESSION = 5

cdef class PreparedSection:
    cdef SectionData data
    cdef object _arrays

# Writes forces[3] and the row-major tangent[9].
cdef void resultants(
    const SectionData* section, const double* plane, double* forces, double* tangent
) noexcept nogil

# The largest ratio of a strain to its limit, which is proportional to the plane. Writes which limit that
# is, and the ratio's gradient[3]; either pointer may be NULL.
cdef double utilisation(
    const SectionData* section, const double* plane, int* governs, double* gradient
) noexcept nogil
