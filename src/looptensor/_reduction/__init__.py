"""The formulae, written once for any type of number. Equation numbers are arXiv:0812.2134's.

Nothing here imports the rest of the package: the caller hands in its numbers and scalar integrals.
"""
