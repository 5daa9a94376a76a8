"""The form factor of H -> two photons through a fermion loop, from triangle tensors.

    python examples/higgs_to_photons.py [FIGURE.png]

With tau = m_H^2 / 4 m^2 it is A = 2 (tau + (tau - 1) f(tau)) / tau^2, and 4/3 for a heavy fermion.
"""

import sys

import numpy as np

import looptensor as lt

METRIC = np.array([1, -1, -1, -1])


def form_factor(tau):
    """For m = 1. With both polarisations e across the photons, the Dirac trace is
    4 m (4 (e.k)^2 + e^2 (m^2 - p1.p2 - k^2)), where the line between the photons carries k."""
    energy = np.sqrt(tau)[:, None]
    p1, p2, e = energy * [1, 0, 0, 1], energy * [1, 0, 0, -1], [0, 1, 0, 0]
    T = lt.tensor(np.stack([p2, -p1 - p2, p1], axis=1), [1, 1, 1], rank=2)
    # The four-dimensional trace misses the rest of k^2, which gives the rational term.
    k2 = sum(g * T.contract(axis, axis) for g, axis in zip(METRIC, np.eye(4)))
    k2 += T.extra_dimensional(1)[:, 0]
    p1_p2 = 2 * tau
    amplitude = 4 * T.contract(e, e) - (1 - p1_p2) * T.contract() + k2
    return -4 * amplitude / p1_p2


def closed_form(tau):
    f = np.arcsin(np.sqrt(tau + 0j)) ** 2
    f = f.real + 1j * abs(f.imag)  # above threshold, the side of the +i0
    return 2 * (tau + (tau - 1) * f) / tau**2


if __name__ == "__main__":
    tau = np.linspace(0.02, 5, 250)  # tau = 1, the threshold, is among them
    A = form_factor(tau)
    print(
        f"largest deviation from the closed form: {abs(A.finite / closed_form(tau) - 1).max():.0e}"
    )
    print(f"largest pole: {abs(A.pole1).max():.0e}")
    if len(sys.argv) > 1:
        from matplotlib.figure import Figure

        axes = Figure(figsize=(6.4, 4), layout="constrained").subplots()
        for part, name in (np.real, "real"), (np.imag, "imaginary"):
            (line,) = axes.plot(tau, part(closed_form(tau)), label=f"{name} part, closed form")
            axes.plot(
                tau[4::5], part(A.finite)[4::5], ".", color=line.get_color(), label="looptensor"
            )
        axes.set(xlabel=r"$\tau = m_H^2 / 4 m^2$", ylabel=r"$A_{1/2}(\tau)$")
        axes.legend()
        axes.figure.savefig(sys.argv[1], dpi=110)
