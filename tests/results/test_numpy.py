"""Results in NumPy's hands: right, or refused with the cure."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from reference import deviation, orders

import looptensor as lt

RNG = np.random.default_rng(0)
PARTS = RNG.normal(size=(2, 3, 3, 3, 2)) @ [1, 1j]
X, Y = (lt.Laurent(*x) for x in PARTS)
PLAIN, INDEX = RNG.uniform(1, 2, (3, 3)), np.array([2, 0, 1])
T = lt.tensor(lt.phase_space(10, [0, 0], 3), 1, 4)

#: These act on the interpreter or on files, or only on types and texts.
SKIPPED = """test info who source lookfor show_config show_runtime save savez savez_compressed
savetxt load loadtxt genfromtxt fromfile fromregex seterr seterrcall setbufsize set_printoptions
printoptions set_string_function set_numeric_ops add_docstring add_newdoc add_newdoc_ufunc
deprecate deprecate_with_doc disp isscalar iterable may_share_memory shares_memory empty_like empty
array2string array_repr array_str einsum_path frompyfunc nested_iters mintypecode
array_function_dispatch issctype maximum_sctype obj2sctype recfromcsv recfromtxt get_array_wrap"""
FUNCTIONS = {
    f"{module.__name__}.{name}": function
    for module in (np, np.linalg, np.fft, np.emath)
    for name in dir(module)
    if name[0] != "_" and name not in SKIPPED.split()
    if callable(function := getattr(module, name)) and not isinstance(function, type)
}
FUNCTIONS |= {
    f"{ufunc.__name__}.{method}": getattr(ufunc, method)
    for ufunc in (np.add, np.subtract, np.multiply, np.maximum)
    for method in ("reduce", "accumulate", "outer")
}
CALLS = [
    lambda f, x, y: f(x),
    lambda f, x, y: f(x[0]),
    lambda f, x, y: f(x[0, 0, ...]),
    lambda f, x, y: f(x, y),
    lambda f, x, y: f(x, 1),
    lambda f, x, y: f(x, 0, 1),
    lambda f, x, y: f(x, axis=0),
    lambda f, x, y: f(x, initial=2.0),
    lambda f, x, y: f(x, PLAIN.copy()),
    lambda f, x, y: f(PLAIN.copy(), x),
    lambda f, x, y: f(x[0], PLAIN[0].copy()),
    lambda f, x, y: f(x[0], INDEX.copy()),
    lambda f, x, y: f(x, INDEX.copy(), 5.0),
    lambda f, x, y: f(PLAIN > 1.5, x, 5.0),
    lambda f, x, y: f(x, PLAIN.copy(), y),
    lambda f, x, y: f(PLAIN[0].copy(), np.arange(3.0), x[0]),
    lambda f, x, y: f([x, y]),
    lambda f, x, y: f([x, PLAIN.copy()]),
    lambda f, x, y: f("ij,jk", x, PLAIN.copy()),
    lambda f, x, y: f("ij,jk", x, y),
    lambda f, x, y: f(PLAIN.copy(), weights=x),
    lambda f, x, y: f(x, axis=0, out=np.zeros(3, complex)),
    lambda f, x, y: f(x, 0, None, np.zeros(3, complex)),
    lambda f, x, y: f(x, None, None, None, False, 5.0),
]


def attempt(call, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            return call(*arguments)
        except Exception:
            return None


def at(eps, found):
    """Its value at a number eps."""
    if isinstance(found, list | tuple):
        return [at(eps, x) for x in found]
    is_series = isinstance(found, lt.Laurent)
    return found.finite + found.pole1 / eps + found.pole2 / eps**2 if is_series else found


def agree(a, b):
    if isinstance(a, list | tuple):
        return len(a) == len(b) and all(map(agree, a, b))
    if np.asarray(a).dtype.kind not in "biufc":
        return np.array_equal(a, b)
    return np.shape(a) == np.shape(b) and np.allclose(a, b, equal_nan=True)


@pytest.mark.parametrize("poles", [1, 0])
def test_no_function_of_numpy_is_silently_wrong(poles):
    """What it gives for series must hold at any eps, for their values there."""
    wrong, served = [], set()
    for name, function in FUNCTIONS.items():
        for k, call in enumerate(CALLS):
            x, y = (lt.Laurent(*(x * np.array([1, poles, poles])[:, None, None])) for x in PARTS)
            values = {eps: (at(eps, x), at(eps, y)) for eps in (0.3, -0.07)}
            if (found := attempt(call, function, x, y)) is None:
                continue
            served.add(name)
            for eps, given in values.items():
                expected = attempt(call, function, *given)
                if expected is not None and not agree(at(eps, found), expected):
                    wrong.append((name, k))
    assert set(wrong) <= {("numpy.isclose", 12)}, wrong  # with rtol=5 it must hold for each order
    names = (
        "sum mean real imag conj stack concatenate where einsum matmul dot diff trace add.reduce"
    )
    assert served >= {x if "." in x else f"numpy.{x}" for x in names.split()}
    assert ("numpy.exp" in served, "numpy.abs" in served) == (not poles, not poles)


@pytest.mark.parametrize("result", [T, T.at[0], lt.coefficients([1, 2, 4], 3, 2)])
def test_a_result_of_several_ranks_names_the_cure(result):
    for use in np.imag, np.asarray, np.sum, abs, complex, "{:.3f}".format, lambda x: 2 * x:
        with pytest.raises(TypeError, match=r"no array: take.*\.finite"):
            use(result)
    with pytest.raises(AttributeError, match=r"take.*\.finite"):
        _ = result.real
    served = {name for name, f in FUNCTIONS.items() if attempt(f, result) is not None}
    assert {x for x in served if "stack" not in x} == {"numpy.shape"}  # those stack the keys
    assert result == pickle.loads(pickle.dumps(result)) != T[:1]
    assert np.array([result, result], object)[1] is result


@pytest.mark.parametrize("use", [np.asarray, abs, np.abs, np.exp, np.max, complex, float, np.angle])
def test_poles_are_never_dropped(use):
    with pytest.raises((TypeError, ValueError), match=r"has poles.*\.finite"):
        use(lt.B0(1, 2, 3))


def test_poles_that_vanish_within_the_error():
    """Gauge invariance and sums leave noise in them; a pole as small that is exact stays."""
    momenta = lt.phase_space(100, [0, 0], 50)
    F = lt.tensor(momenta, 0, 1)
    sum_rule = (
        2 * F.contract(momenta[:, 0])
        - lt.tensor(momenta[:, [0, 2, 3]] + momenta[:, [1]] * [[1], [0], [0]], 0, 0)[0]
    )
    sum_rule += lt.tensor(momenta[:, 1:] + momenta[:, [0]] * [[0], [0], [1]], 0, 0)[0]
    for x in sum_rule, np.stack([sum_rule, 1j * sum_rule]).T @ [3, -2], np.diff(sum_rule.real):
        assert x.pole1.any()
        assert np.array_equal(pickle.loads(pickle.dumps(x[::2])), x[::2])
        assert np.array_equal(np.asarray(x), x.finite)
    with pytest.raises(TypeError, match="has poles"):
        complex(lt.Laurent(1, 1e-20))


def test_a_series_as_a_number():
    C = lt.C0(0, 0, 9, 1, 1, 1)
    z = complex(C.finite)
    assert (complex(C), abs(C), float(C.imag)) == (z, abs(z), z.imag)
    assert complex(C * C.conj() / C**2 + 1 / C) == pytest.approx(z.conjugate() / z + 1 / z)
    assert C.imag < 0 < -C.imag
    assert (-(np.ones(2) * C) / 3).error.tolist() == [C.error] * 2
    for factor in pd.Series([1.0, 2, 3]), np.ma.array([1, 2, 3]):
        assert deviation(factor * X[0], X[0] * [1, 2, 3]) == 0
    with pytest.raises(TypeError, match=r"is complex.*\.real"):
        np.asarray(C, float)
    with pytest.raises(TypeError, match="no len"):
        len(C)
    with pytest.raises(TypeError, match=r"T\.shape"):
        len(T)
    with pytest.raises(TypeError, match="order eps"):
        X[0] * [C, C, C]


def test_equality_and_formats():
    x = lt.Laurent([1, 2], [0, 0.5])
    assert ((x == lt.Laurent([1, 2])).tolist(), (x != 1).tolist()) == ([True, False], [False, True])
    assert (x[0] == 1, x[1] == 2, x == "text", len(x), {x: 1}[x]) == (True, False, False, 2, 1)
    assert (bool(x), bool(0 * x)) == (True, False)
    assert f"{x[0]:.1f} | {x.real[1]:.2f}" == "1.0+0.0j | 2.00 + (0.50)/eps"
    assert f"{x.real:.1f}" == "[1.0, 2.0 + (0.5)/eps]"
    assert f"{x}" == repr(x)
    assert deviation(np.array(list(x), object).sum(), x.sum()) == 0


def test_eps_multiplies_as_on_paper():
    """g^{mu nu} B_{mu nu} = d B00 + p^2 B11 = A0(m1) + m0 B0."""
    d, (s, m0, m1) = 4 - 2 * lt.eps, (np.array([3.0, 30]), 2, 5)
    B = lt.coefficients(s[:, None], [m0, m1], 2)
    assert deviation(d * B["00"] + s * B["11"], lt.A0(m1) + m0 * B["0"]) < 1e-13
    assert deviation(B["00"] * (s * d) / (s * (d - 1)) * (d - 1) / d, B["00"]) < 1e-14
    assert np.array_equal(np.asarray(B["0"] - 1 / lt.eps), B["0"].finite)
    D = {mu2: lt.D0(0, 0, 0, 0, 2, -1, 0, 0, 0, 0, mu2=mu2) for mu2 in (1, 7)}
    for factor in 7**lt.eps, np.exp(np.log(7) * lt.eps), np.float64(1 / 7) ** -lt.eps:
        assert deviation(factor * D[1], D[7]) < 1e-14
    assert orders((d - 4) ** 2 * lt.Laurent(1, 2, 3) + lt.eps).tolist() == [12, 0, 0]
    assert (d**2 - 16) / (d - 4) == d + 4
    assert repr(d) == "4 - 2 eps"


@pytest.mark.parametrize(
    "product",
    [
        lambda x: x / lt.eps,
        lambda x: x * lt.eps**-2,
        lambda x: x / (4 - (4 - 2 * lt.eps)),
        lambda x: x * X,
    ],
)
def test_what_needs_the_order_eps_is_refused(product):
    for x in lt.C0(1, 2, 3, 4, 5, 6), lt.B0(1, 2, 3):
        with pytest.raises(TypeError, match="order eps of an integral"):
            product(x)


def test_a_list_of_series_is_one_factor_of_a_product():
    F = lt.C0(1, 2, [3.0, 4, 5], 1, 2, 3)
    Z = lt.B0([0, 0, 0], 0, 0) + F  # no pole, but the UV pole 1
    for items, uv_pole in ([*Z], F.finite.sum()), ([Z[0], 1, 2], F.finite[0]):
        for found in F @ items, np.dot(items, F), np.einsum("i,i", F, items):
            assert found.uv_pole == pytest.approx(uv_pole, rel=1e-14)
            assert found.error < 1e-12
    assert np.dot([Z, 2 * Z], F).uv_pole == pytest.approx(F.finite.sum() * np.array([1, 2]))


def test_arguments_by_place():
    assert deviation(np.sum(X, None, None, None, False, 5), X.sum() + 5) < 1e-15
    assert np.array_equal(X, X, True)
    assert not np.array_equal(X, X + 1 / lt.eps, True)


def test_masked_entries_count_as_nan():
    masked, x = np.ma.array([1.0, 2, 3], mask=[0, 1, 0]), X[0]
    filled = masked.filled(np.nan)
    for use in [
        lambda a: X @ a,
        lambda a: a @ X,
        lambda a: x * [a, a],
        lambda a: np.add([[a], [a]], x),
        lambda a: lt.Laurent([a, a]),
        lambda a: T.contract([np.ma.concatenate([a, [1]])] * 3),
        lambda a: np.stack([x, a]),
        lambda a: np.einsum("i,ji->ji", x, [a, a]),
        lambda a: np.average(x, weights=a),
        lambda a: (lt.eps * a) * x,
    ]:
        with np.errstate(invalid="ignore"):
            found, expected = use(masked), use(filled)
        assert np.isnan(found).any()
        assert np.array_equal(found, expected, equal_nan=True)
    assert deviation(X @ np.ma.array([1, 2, 3]), X @ [1, 2, 3]) == 0


@pytest.mark.parametrize("dtype", [np.int8, np.int16, np.float16, np.float32, np.complex64])
def test_a_series_in_eps_computes_in_doubles(dtype):
    x, three = lt.Laurent(0, 0, 1), np.array([3], dtype)
    log = np.log(3)
    assert np.allclose(x * three**lt.eps, lt.Laurent(log**2 / 2, log, 1), rtol=1e-15, atol=0)
    assert np.allclose(x / (three - lt.eps), lt.Laurent(1 / 27, 1 / 9, 1 / 3), rtol=1e-15, atol=0)


def test_a_series_in_eps_keeps_the_shape_of_terms_that_vanish():
    x, nothing = lt.Laurent(1, 2), np.zeros(2) * lt.eps
    for one in np.ones(2) ** lt.eps, 1 - nothing, 1 / (1 + nothing), (2 + nothing) ** 0:
        assert (x * one).sum() == 2 * x
    assert (x + nothing).shape == (x * nothing).shape == (2,)


def test_einsum_with_lists_of_subscripts():
    x, weights = lt.Laurent([1, 2], [3, 4]), [10, 100]
    assert np.einsum(x, [0], weights, [0]) == lt.Laurent(210, 430)
    assert np.einsum(weights, [0], x, [1], [1]).sum() == lt.Laurent(330, 770)
