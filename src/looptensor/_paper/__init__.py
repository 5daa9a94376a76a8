"""The tables of arXiv:0812.2134, recomputed.

tables.json holds what the paper prints, as [re, im] for each order in eps, and its kinematics;
the paper's rounding noise, below 1e-12 in table 5.9, is stored as zero.
The paper's momenta have too few digits to be on shell; these are the longer ones that the PJFry
distribution quotes.
"""
