"""Tensors in terms of scalar integrals. Equation numbers are those of arXiv:0812.2134."""
