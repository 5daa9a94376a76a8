"""The last resort: the same formulae in ball arithmetic, at as many digits as it takes.

Degenerate kinematics are displaced by far less than a rounding error, so that no determinant
vanishes. Importing this package imports python-flint, which only rescues should pay for.
"""
