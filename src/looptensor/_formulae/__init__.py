"""The formulae, written once for any type of number.

Nothing here imports the rest of the package: the caller hands in its numbers.
"""
