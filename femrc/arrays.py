"""Array types, and the one way in which a caller's numbers become an array."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from femrc.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def finite_array(name: str, values: ArrayLike, shape: tuple[int | None, ...]) -> Floats:
    """A read-only, contiguous float copy of `values`. None in `shape` stands for any length."""
    wanted = " × ".join("n" if size is None else str(size) for size in shape) or "a single number"
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be real numbers, in the shape {wanted}") from None
    if array.size == 0 and shape and shape[0] is None:
        array = array.reshape([size or 0 for size in shape])
    if array.ndim != len(shape) or any(s not in (None, n) for s, n in zip(shape, array.shape, strict=True)):
        raise InputError(f"{name} must have the shape {wanted}, not {array.shape}")
    if not np.isfinite(array).all():
        item = f", item {np.argwhere(~np.isfinite(array))[0, 0] + 1}," if shape else ""
        raise InputError(f"{name}{item} is not a finite number: replace the nan or inf")
    array.flags.writeable = False
    return array
