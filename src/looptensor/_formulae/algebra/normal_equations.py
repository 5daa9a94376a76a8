"""The linear system for the least move that meets a set of conditions."""

from .arithmetic import Arithmetic, Number

#: The least damping, in units of the precision: far above the rounding of the normal equations.
LEAST_DAMPING = 2**30


def solve(numbers: Arithmetic, matrix: list[list[Number]], right: list[Number]) -> list[Number]:
    """For a positive definite matrix, given by its lower triangle, as L D L^T."""
    dot, size = numbers.dot, len(right)
    scaled: list[list[Number]] = []  # the rows of L D
    lower: list[list[Number]] = []
    inverse: list[Number] = []
    for i, row in enumerate(matrix):
        scaled.append([])
        lower.append([])
        for j, entry in enumerate(row):
            x = dot([(1, entry), *((-a, b) for a, b in zip(scaled[i], lower[j]))])
            if j < i:
                scaled[i].append(x)
                lower[i].append(numbers.times(x, inverse[j]))
        inverse.append(numbers.one / x)
    y: list[Number] = []
    for i in range(size):
        y.append(dot([(1, right[i]), *((-a, b) for a, b in zip(lower[i], y))]))
    for i in reversed(range(size)):
        y[i] = dot([(inverse[i], y[i]), *((-lower[j][i], y[j]) for j in range(i + 1, size))])
    return y
