"""The five-point Gram determinant has cancelled from the reduction: python examples/gram_cancels.py

It needs SymPy. The pentagon is massless, with light-like legs.
"""

import sympy

import looptensor as lt

INVARIANTS, MASSES2 = [0] * 5 + list(sympy.symbols("s12 s23 s34 s45 s51")), [0] * 5


def denominators(name):
    """The irreducible factors that the reduction of a coefficient divides by."""
    terms = lt.decompose(INVARIANTS, MASSES2, name).values()
    return {factor for term in terms for factor, _ in sympy.factor_list(sympy.denom(term))[1]}


if __name__ == "__main__":
    gram = lt.minor(INVARIANTS, MASSES2, [], [])
    print("()_5 =", gram)
    for name in "12", "00":
        factors = denominators(name)
        print(f"E_{name} divides by", sorted(factors, key=str))
        print("  any in common with ()_5:", any(sympy.gcd(gram, x) != 1 for x in factors))
