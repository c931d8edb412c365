"""Integrals over many adjoining panels at once, for curves that span many orders of magnitude.

scipy.integrate gives one integral to a call. A model needs the running integral at thousands of ages within
one frame of an explorer, so the panels are integrated together as one array.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import Legendre

from lifetime_lab.arrays import Array

# Gauss-Lobatto on [0, 1]. Its nodes include both ends, so no jump can hide between a node and an edge.
_P = Legendre.basis(8)
_X = np.r_[-1, _P.deriv().roots(), 1]
NODES, WEIGHTS = (_X + 1) / 2, 1 / (72 * _P(_X) ** 2)
MOST_PANELS = 200_000


def nodes(left: Array, right: Array) -> Array:
    """Where to evaluate the integrand, one row a panel. The integral is (right − left) * (values @ WEIGHTS)."""
    return left[..., None] + (right - left)[..., None] * NODES


def refine(edges: Array, is_accurate: Callable[[Array, Array, Array], Array]) -> Array:
    """Halve the panels between `edges` until `is_accurate(left, middle, right)` holds for each."""
    found, left, right = [edges], edges[:-1], edges[1:]
    for _ in range(40):
        middle = (left + right) / 2
        rough = ~is_accurate(left, middle, right)
        if not rough.any() or sum(map(len, found)) > MOST_PANELS:
            break
        found.append(middle[rough])
        left, right = np.r_[left[rough], middle[rough]], np.r_[middle[rough], right[rough]]
    return np.unique(np.concatenate(found))
