"""The scalar integrals at mu = 1, without a branch on any value. docs/scalars.md derives them."""
