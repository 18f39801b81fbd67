"""How far numbers may differ and still count as equal. Each name ends in its unit.

An infidelity is 1 - |tr(U†V)|² / 4ⁿ, and a distance is its square root. An angle is in radians. An entry is one number
of a unitary or of its transfer matrix, so its size is at most 1, and a double holds it to about 1e-16.
"""

EXACT_INFIDELITY = 1e-12
"""The most that counts as exact. A matrix that is typed to six digits is this near to what was meant."""

COUNTING_INFIDELITY = 2e-13
"""The error of an infidelity that is taken as 1 minus a sum of many doubles, as a model count is."""

ROUNDING_INFIDELITY = 1e-24
"""The most that rounding explains, which is a distance of 1e-12. Gates must be this near, since their errors add up."""

ROUNDING_DISTANCE = 3e-15
"""The error of one distance between one-qubit unitaries. A search keeps this far from the edge of what is allowed."""

PRODUCT_DISTANCE = 1e-14
"""How far rounding moves a product of a few hundred one-qubit gates."""

ROUNDING_ANGLE = 1e-14
"""The error of an angle that is read off a matrix."""

SUMMED_ANGLE = 1e-13
"""The error of a sum of such angles, with a term for each basis state of up to six qubits."""

ROUNDING_ENTRY = 4e-15
"""The error of an entry after one product of matrices, or one change of basis."""

PRODUCT_ENTRY = 1e-14
"""The error of an entry after a long product of matrices."""

TYPED_ENTRY = 2e-6
"""The error of an entry of U†U, if U is typed to six digits."""
