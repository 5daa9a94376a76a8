"""Compiled amplitudes and loops, and their named parameters."""

import pickle

import numpy as np
import pytest
from dirac import photons
from reference import deviation, orders

import looptensor as lt
from looptensor._compiler.ladder import RESCUE

MOMENTA = lt.phase_space(10, [4, 4], 3)


def box(k, p, m, coupling):
    """Two fermions of mass m, which exchange a boson with a width."""
    mu, nu = lt.indices(2)
    line = lt.gamma(mu) @ lt.fermion(k - p[2], m) @ lt.gamma(nu)
    lines = lt.boson(k, mu, nu, m**2 - 1j * m * np.sqrt(m)) * lt.propagator(k + p[1], 0)
    return coupling * lt.ubar(-p[2], 1, m) @ line @ lt.v(-p[3], -1, m) * lines


def soft_vertex(k, p, m2, soft2):
    """Two lines of the squared mass m2, which exchange one of soft2."""
    return lt.propagator(k + p[2], m2) * lt.propagator(k - p[3], m2) * lt.propagator(k, soft2)


def compiled_box(**options):
    parameters = {"coupling": 1j, "m": 2.0}
    return lt.compile(box, legs2=lambda m: [0, 0, m**2, m * m], parameters=parameters, **options)


def test_it_gives_what_amplitude_gives():
    compiled, m = compiled_box(mu2=3), np.array([1, 2, 3.3])
    momenta = np.array([lt.phase_space(10, [x * x] * 2) for x in m])
    expected = lt.amplitude(lambda k, p: box(k, p, 2, 1j), MOMENTA, mu2=3)
    assert deviation(compiled(MOMENTA), expected) < 1e-10
    assert compiled(MOMENTA[0]).uv_pole == pytest.approx(expected.uv_pole[0])
    expected = lt.amplitude(lambda k, p: box(k, p, m, 0.5), momenta, mu2=m)
    for rtol in None, 1e-13:
        found = compiled(momenta, m=m, coupling=0.5, mu2=m, rtol=rtol)
        assert deviation(found, expected) < 1e-10
    assert (found.backend, compiled(MOMENTA[:0]).shape) == ("builtin", (0,))


def test_what_follows_from_parameters_is_exact():
    """The vertices of a scalar loop cancel to 1e-12, with couplings that no rule could relate."""

    def integrand(k, p, e, g, m):
        e1, e2, m2 = lt.polarisation(p[0], 1), lt.polarisation(p[1], 1), (m + g) ** 2
        vertices = (e * lt.dot(2 * k - p[0], e1)) * (g * lt.dot(2 * k + p[1], e2))
        inner = 2 * vertices * lt.propagator(k, m2) - 2 * e * g * lt.dot(e1, e2)
        return inner * lt.propagator(k - p[0], m2) * lt.propagator(k + p[1], m2)

    e, g, m = 0.3028, 0.77713, 0.4321
    compiled = lt.compile(integrand, parameters={"e": e, "g": g, "m": m})
    A = compiled(1e-6 * np.array([[1, 0, 0, 1], [1, 0, 0, -1], [-2, 0, 0, 0]]))
    assert abs(A.finite) == pytest.approx(2 * e * g * 4e-12 / 12 / (m + g) ** 2, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "zero",
    [
        lambda a, b: a * a + b * b - np.sqrt((a * a - b * b) ** 2 + 4 * a * a * b * b),
        lambda a, b: a**2 - (a / b) ** 2 * b**2,
        lambda a, b: (np.sqrt(a + 1j * b) ** 2 - a - 1j * b) ** 2,
    ],
    ids=["eigenvalue", "ratio", "complex root"],
)
def test_a_mass_whose_formula_cancels_to_zero(zero):
    def vertex(k, p, a, b):
        return soft_vertex(k, p, 4, zero(a, b))

    compiled = lt.compile(vertex, legs2=[0, 0, 4, 4], parameters={"a": 80.0, "b": 43.0})
    a, b = np.random.default_rng(0).uniform(10, 100, (2, 12))
    expected = lt.C0(4, 100, 4, 0, 4, 4)
    assert np.allclose(compiled(MOMENTA[0], a=a, b=b), expected, rtol=1e-12, atol=0)


def test_a_real_mass_from_complex_couplings():
    def vertex(k, p, m, v):
        return soft_vertex(k, p, ((m / v) * v) ** 2, 0)

    compiled = lt.compile(vertex, legs2=[0, 0, 4, 4], parameters={"m": 2.0, "v": 246 - 1.1j})
    found = compiled(MOMENTA[0], v=np.linspace(240, 250, 12) - 1.1j)
    assert np.allclose(found, lt.C0(4, 100, 4, 0, 4, 4), rtol=1e-12, atol=0)


def test_a_mass_whose_formula_cancels_to_the_square_of_the_rounding():
    """The light eigenvalue of a seesaw is m^2 / M, and the integral 1 / eps less its logarithm."""

    def tadpole(k, p, m, M):
        return lt.propagator(k, ((np.sqrt(M * M + 4 * m * m) - M) / 2) ** 2) ** 2

    m, M = np.array([100, 0.01, 5.11e-4]), 1.23456789e14
    found = lt.compile(tadpole, legs2=[0], parameters={"m": 1.0, "M": M})([[0, 0, 0, 0]], m=m)
    assert np.allclose(found, lt.Laurent(-2 * np.log(m * m / M), 1), rtol=1e-8, atol=0)


def test_one_cancelling_formula_gives_a_leg_and_a_line_one_mass():
    """It is the light mass of a seesaw, which doubles miss by up to 1e-4."""

    def light(M, d2):
        return (np.sqrt(M * M + 4 * d2) - M) / 2

    def vertex(k, p, M, d2):
        m = light(M, d2)
        norm = lt.ubar(-p[2], 1, m) @ lt.u(-p[2], 1, m) / 2
        lines = lt.propagator(k + p[2], m * m) * lt.propagator(k - p[3], 4)
        return norm * lines * lt.propagator(k, 0)

    compiled = lt.compile(
        vertex, legs2=lambda M, d2: [0, 0, light(M, d2) ** 2, 4], parameters={"M": 3.0, "d2": 4.0}
    )
    M = np.geomspace(1e2, 1e12, 40)
    m2 = (0.6 / (np.sqrt(1 + 1.2 / M) + 1)) ** 2
    found = compiled([lt.phase_space(10, [x, 4]) for x in m2], M=M, d2=0.3 * M)
    assert np.allclose(found, np.sqrt(m2) * lt.C0(m2, 100, 4, 0, m2, 4), rtol=1e-12, atol=0)


def test_the_square_of_a_leg_may_be_that_of_a_complex_modulus():
    compiled = lt.compile(
        lambda k, p: soft_vertex(k, p, 4, 0),
        legs2=lambda z: [0, 0, z * lt.conj(z), 4],
        parameters={"z": 1.2 + 1.6j},
    )
    assert np.allclose(compiled(MOMENTA), lt.C0(4, 100, 4, 0, 4, 4), rtol=1e-12, atol=0)


def test_a_line_outside_the_loop_may_have_a_conjugated_width():
    def integrand(k, p, m2):
        return lt.propagator(p[2], lt.conj(m2)) * lt.propagator(k, 1)

    compiled = lt.compile(integrand, legs2=[0, 0, 4, 4], parameters={"m2": 2 - 0.1j})
    assert compiled(MOMENTA[0]).pole1 == pytest.approx(1 / (2 - 0.1j), rel=1e-14)


def test_arrays_over_the_events_beside_names_and_numbers():
    m2, legs2 = np.array([1.0, 2, 3]), [0, 0, np.full(3, 4.0), 4]
    compiled = lt.compile([(range(4), ["m2", m2, 1, 1], 1)], legs2=legs2, parameters={"m2": 5.0})
    expected = lt.tensor(MOMENTA, [5, m2, 1, 1], 1, legs2=legs2)
    assert deviation(compiled(MOMENTA)[0][1], expected[1]) < 1e-10


def test_a_named_squared_mass_meets_its_threshold_exactly():
    def bubble(k, p, m2):
        return lt.propagator(k, np.sqrt(m2) ** 2) * lt.propagator(k + p[0], m2)

    compiled = lt.compile(bubble, legs2=lambda m2: [4 * m2] * 2, parameters={"m2": 4.18**2})
    found = compiled([[8.36, 0, 0, 0], [-8.36, 0, 0, 0]])
    assert found.finite == pytest.approx(2 - np.log(4.18**2), rel=1e-8)


def test_loops_give_what_tensors_gives():
    loops = [([0, 1, 2, 3], [0, "m2", 0, 4], 2), ([(0, 1), 2, 3], "m2", 1, [2, 1, 1])]
    compiled = lt.compile(loops, legs2=[0, 0, 4, 4], parameters={"m2": 4.0})
    for m2 in 4, np.array([1.5, 2, 3]):
        masses2 = np.stack(np.broadcast_arrays(0, m2, 0, 4), axis=-1)
        plain = [([0, 1, 2, 3], masses2, 2), ([(0, 1), 2, 3], masses2[..., [1] * 3], 1, [2, 1, 1])]
        pairs = zip(compiled(MOMENTA, m2=m2), lt.tensors(MOMENTA, plain), strict=True)
        assert max(deviation(a[a.rank], b[b.rank]) for a, b in pairs) < 1e-10
    assert lt.compile([], legs2=[0, 0, 4, 4])(MOMENTA) == []


def test_it_keeps_no_array_of_its_caller():
    masses2, mu2 = np.array([1.0, 2]), np.array([3.0, 4])
    expected = lt.B0(4, *masses2, mu2=mu2)
    compiled = lt.compile([([2, (0, 1, 3)], masses2, 0)], legs2=[0, 0, 4, 4], mu2=mu2)
    masses2 *= 10
    mu2 *= 7
    assert deviation(compiled(MOMENTA[0])[0][0], expected) < 1e-13


def test_nothing_is_traced_after_compiling_or_unpickling(child, tmp_path):
    loops = lt.compile([([0, 1, 2, 3], [0, 0, 0, 4], 2)], legs2=[0, 0, 4, 4])
    (tmp_path / "compiled").write_bytes(pickle.dumps((compiled_box(), loops)))
    done = child("""
        import pickle
        from looptensor._compiler.tape import Tape

        del Tape.program
        amplitude, loops = pickle.loads(open("compiled", "rb").read())
        momenta = lt.phase_space(10, [4, 4], 3)
        print(amplitude(momenta).finite[1], loops(momenta)[0][0].finite[1])
    """)
    expected = compiled_box()(MOMENTA).finite[1], loops(MOMENTA)[0][0].finite[1]
    assert [*map(complex, done.stdout.split())] == pytest.approx(expected, rel=1e-14)


def test_a_pickle_of_another_version_is_refused():
    data = pickle.dumps(compiled_box())
    with pytest.raises(ValueError, match="compile it again"):
        pickle.loads(data.replace(lt.__version__.encode(), b"9" * len(lt.__version__)))


def test_workers_and_the_bar(capsys):
    compiled = lt.compile(photons([1, 1, 1, -1], 1), legs2=[0] * 4, progress=True)
    assert " loops" in capsys.readouterr().err
    momenta = lt.phase_space(5, [0, 0], 600)
    alone, spread = (orders(compiled(momenta, workers=n, progress=False)) for n in (1, 2))
    assert np.array_equal(alone, spread)


def test_an_integrand_that_is_zero():
    A = lt.compile(lambda k, p: [0, 0], legs2=[0, 0, 4, 4])(MOMENTA)
    assert A.shape == (3, 2)
    assert not orders(A).any()


def tadpole(k, p, m):
    return lt.propagator(k, m)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (3, {}, "give a function of k and p, or a list"),
        (tadpole, {}, r"has the arguments \(k, p, m\), but the parameters are \[\]"),
        (tadpole, {"parameters": [1]}, "must be a dict"),
        (tadpole, {"parameters": {"mu2": 1}}, "cannot be called 'mu2'"),
        (tadpole, {"parameters": {"m": [1, 2]}}, "default of m must be one number"),
        (tadpole, {"parameters": {"m": np.nan}}, "parameter m is NaN"),
        (tadpole, {"parameters": {"m": 1}, "legs2": [0] * 11}, "11 legs"),
        (tadpole, {"parameters": {"m": 1}, "legs2": lambda m: [m * lt.eps]}, "legs2 must return"),
        (tadpole, {"parameters": {"m": 0}, "legs2": lambda m: [1 / m]}, "legs2 is NaN or inf"),
        (lambda k, p, g, m2: 0, {"parameters": {"m": 1, "g": 2}}, "give its arguments their names"),
        (lambda k, p, g, m, /: 0, {"parameters": {"m": 1, "g": 2}}, "give its arguments their"),
        ([([0], "m", 0)], {}, "'m' of a loop is not among the parameters"),
        ([([0, 1], 1, 0)], {}, r"loops\[0\]"),
    ],
)
def test_what_cannot_be_compiled(source, options, message):
    with pytest.raises(ValueError, match=message):
        lt.compile(source, **{"legs2": [0]} | options)


@pytest.mark.parametrize(
    ("momenta", "keywords", "message"),
    [
        (MOMENTA[:, :3], {}, "has 3 legs, but this was compiled for 4"),
        (MOMENTA, {"mass": 1}, "mass is neither a keyword nor among the parameters"),
        (MOMENTA, {"m": 2 - 1j}, "m is real: compile with a complex default"),
        (MOMENTA, {"m": [1, 2]}, "do not broadcast"),
        (MOMENTA, {"m": 3}, r"legs2\[2\] is contradicted"),
        (MOMENTA, {"rtol": -1}, "rtol=-1"),
        (-MOMENTA, {}, "needs a momentum of positive energy"),
    ],
)
def test_bad_calls(momenta, keywords, message):
    compiled = compiled_box()
    compiled(MOMENTA)
    with pytest.raises(ValueError, match=message):
        compiled(momenta, **keywords)


@pytest.mark.parametrize(("m", "message"), [(-1, "is negative"), (1j, "positive imaginary part")])
def test_a_parameter_that_makes_a_bad_mass(m, message):
    def triangle(k, p, m):
        return tadpole(k, p, m) * lt.propagator(k + p[0], 2) * lt.propagator(k + p[0], 3)

    with pytest.raises(ValueError, match=message):
        lt.compile(triangle, legs2=[1, 1], parameters={"m": 1 + 0j})(
            [[1, 0, 0, 0], [-1, 0, 0, 0]], m=m
        )


def test_a_parameter_has_no_value_in_the_integrand():
    with pytest.raises(TypeError, match="no values inside an integrand"):
        lt.compile(lambda k, p, m: m == 0, legs2=[0], parameters={"m": 1})


def test_the_same_formula_runs_on_balls(monkeypatch):
    def integrand(k, p, m, coupling):
        def term(h):
            born = lt.ubar(-p[2], h, m) @ lt.slash(lt.polarisation(p[0], h)) @ lt.v(-p[3], 1, m)
            return lt.conj(born) * box(k, p, m, coupling) * lt.dot(k / 3, p[0] / 7) / (3 - lt.eps)

        return [lt.helicity_sum(term, [1, -1], add_conjugate=x) for x in (False, True)]

    options = {"legs2": [0, 0, 4, 4], "parameters": {"m": 2, "coupling": 0.3j}, "rtol": 1e-15}
    expected = lt.compile(integrand, **options)(MOMENTA[0])
    monkeypatch.setattr("looptensor._api.amplitudes.ladder_for", lambda *_: RESCUE[:1] * 2)
    assert deviation(lt.compile(integrand, **options)(MOMENTA[0]), expected) < 2e-15


def test_a_parameter_of_another_function_is_refused():
    symbols = []
    lt.compile(lambda k, p, m: symbols.append(m) or 0, legs2=[0], parameters={"m": 1})
    with pytest.raises(ValueError, match="parameter of another compiled function"):
        lt.amplitude(lambda k, p: symbols[0] * lt.propagator(k, 2.5), [[0, 0, 0, 0]])


def test_a_loop_over_single_events_gives_the_batch():
    """The events after the first take a shorter way, which must keep all checks and results."""
    compiled, batch = compiled_box(), compiled_box()(MOMENTA)
    events = np.asfortranarray(MOMENTA)
    singles = [compiled(p) for p in events]
    events[:] = 0
    for single, expected in zip(singles, batch):
        assert deviation(single, expected) < 1e-13
        assert 0 < single.error < 1e-8
    for p, message in (-MOMENTA[0], "positive energy"), (MOMENTA[0] * 1.1, "contradicted"):
        with pytest.raises(ValueError, match=message):
            compiled(p)
    assert deviation(pickle.loads(pickle.dumps(compiled))(MOMENTA[1]), batch[1]) < 1e-13
    assert deviation(compiled(MOMENTA), batch) == 0

    def bubbles(k, p):
        return [lt.dot(k, x) * lt.propagator(k, 1) * lt.propagator(k + p[2], 1) for x in p[:2]]

    compiled = lt.compile(bubbles, legs2=[0, 0, 4, 4])
    loops = lt.compile([([0, 1, 2, 3], 1, 0)], legs2=[0, 0, 4, 4])
    assert np.array([compiled(p).uv_pole for p in MOMENTA]) == pytest.approx(
        compiled(MOMENTA).pole1
    )
    assert [loops(p)[0][0].finite for p in MOMENTA] == pytest.approx(loops(MOMENTA)[0][0].finite)
