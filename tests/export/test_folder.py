"""What an export writes, and what it refuses."""

import pickle
import shutil

import numpy as np
import pytest
from exports import compiled, run, two_to_two

import looptensor as lt

LOOPS = [([0, 1, 2, 3], [5, 5, 5, 6], 0), ([(0, 1), (2, 3)], 5, 5)]


def small(**options):
    return lt.compile(LOOPS, **{"legs2": [0, 0, 4, 4]} | options)


@pytest.mark.skipif(not shutil.which("nm"), reason="it lists symbols")
def test_all_symbols_are_its_own_and_none_is_writable(folder):
    def symbols(*options):
        return [x.split()[-2:] for x in run("nm", *options).splitlines() if " " in x]

    external = {name for _, name in symbols("-g", "--defined-only", folder / "libloops.a")}
    own = {x for x in external if not x.startswith("lt_loops_")}
    assert own == {"loops", "loops_event"}
    shared = symbols("-D", "--defined-only", folder / "libloops.so")
    assert {name for _, name in shared if name[0] != "_" and "." not in name} == own
    needed = {name.split("@")[0] for _, name in symbols("-D", "-u", folder / "libloops.so")}
    assert "malloc" in needed
    assert not [
        x for x in needed if any(y in x for y in ("print", "put", "write", "exit", "abort"))
    ]
    sections = [x.split() for x in run("size", "-A", folder / "libloops.a").splitlines()]
    used = {x[0] for x in sections if x[1:] and x[1] != "0"}
    assert ".text" in used
    assert not used & {".data", ".bss", ".data.rel", ".data.rel.local"}


def test_exporting_again_touches_nothing(tmp_path):
    first = small()
    dates = {x: x.stat().st_mtime_ns for x in first.export(tmp_path, "one").rglob("*")}
    pickle.loads(pickle.dumps(first)).export(str(tmp_path), "one")
    assert dates == {x: x.stat().st_mtime_ns for x in tmp_path.rglob("*")}
    assert "GNU GENERAL PUBLIC LICENSE" in (tmp_path / "runtime" / "LICENSE").read_text()
    assert not [x for x in dates if x.suffix == ".py" or x.name == "libraries"]


def test_earlier_calls_count_as_samples(tmp_path):
    loops = lt.compile([([0, 2, 1, 3], "m2", 1)], legs2=0, parameters={"m2": 7.0}, rtol=None)
    with pytest.raises(ValueError, match="give their momenta as samples"):
        loops.export(tmp_path, "one")
    momenta = two_to_two(10, 1, 0)

    def cases(*samples, **parameters):
        text = (loops.export(tmp_path, "one", *samples, **parameters) / "one.c").read_text()
        return text.count("const lt_case lt_")

    before = cases(momenta)
    loops(two_to_two(10, 0, 0))  # a kind with masses has a second case, for small momenta
    assert (cases(), cases(momenta, m2=0)) == (before + 2, before + 3)


@pytest.mark.parametrize(
    "name", ["", "2b", "a b", "a-b", "é", 3, "x" * 33, "int", "log", "M", "lt_open", "a_event"]
)
def test_bad_names(tmp_path, name):
    with pytest.raises(ValueError, match="name="):
        small().export(tmp_path, name)
    assert not [*tmp_path.iterdir()]


def test_it_overwrites_only_its_own(tmp_path):
    (tmp_path / "Makefile").write_text("mine")
    for path, message in (
        (tmp_path, "has Makefile"),
        (tmp_path / "Makefile", "is a file"),
        (3, "path"),
    ):
        with pytest.raises(ValueError, match=message):
            small().export(path, "one")
    folder = small().export(tmp_path / "a" / "b", "one")
    (folder / "two.f90").write_text("mine")
    for name, message in ("two", r"has two\.f90"), ("One", "Fortran cannot tell"):
        with pytest.raises(ValueError, match=message):
            small().export(folder, name)
    (folder / "runtime" / "runtime.h").write_text("of another version")
    with pytest.raises(ValueError, match="has one, with the runtime of another version"):
        small().export(folder, "three")
    small().export(folder, "one")
    small().export(folder, "three")


@pytest.mark.parametrize(
    ("source", "legs2", "message"),
    [
        ([([0, 1], [[1, 1], [2, 2]], 0)], [1, 1], r"masses2\[0\] varies over the events"),
        ([([0, 1], 1, 0)], [[1, 1], [2, 2]], "legs2 varies over the events"),
        (lambda k, p: lt.propagator(k, np.array([1, 2])), [0], "varies over the events"),
        ([], [0], "nothing to export"),
        ([([0, 1], 1, 0)], [1, 2], "contradicted"),
    ],
)
def test_what_cannot_be_exported(tmp_path, source, legs2, message):
    with pytest.raises(ValueError, match=message):
        lt.compile(source, legs2=legs2).export(tmp_path, "one")


def test_masses_that_need_zero_momenta_need_a_sample(tmp_path):
    triangle = lt.compile([([0, 1, 2], [-1, 2, 3], 0)], legs2=[None] * 3)
    with pytest.raises(ValueError, match="negative"):
        triangle.export(tmp_path, "one")
    assert (triangle.export(tmp_path, "one", np.zeros((3, 4))) / "one.c").exists()


def test_a_square_that_is_nearly_on_shell_is_warned_of(tmp_path):
    triangle = lt.compile([([0, 1, 2], [0, 1.3**2, 1.3**2], 0)], legs2=[1.69, None, 1.69])
    with pytest.warns(lt.ShellWarning):
        triangle.export(tmp_path, "one")


def test_bad_samples(tmp_path):
    with pytest.raises(ValueError, match="contradicted"):
        compiled("loops").export(tmp_path, "one", samples=two_to_two(10, 1, 1))
    with pytest.raises(ValueError, match="parameters need sample events"):
        compiled("loops").export(tmp_path, "one", m2=3)
    assert not [*tmp_path.iterdir()]
