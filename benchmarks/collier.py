"""COLLIER 1.2.8, built from the pinned archive into build/, and run in a child process."""

import ctypes
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from graphlib import TopologicalSorter
from math import comb
from pathlib import Path

import numpy as np

import looptensor as lt

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "build" / "collier"
LIBRARY = FOLDER / "libcollier.so"
FLAGS = ["-O2", "-funroll-loops", "-Dcollierdd", "-DSING", "-fPIC", "-fno-semantic-interposition"]
#: COLLIER's cache learns the order of the calls from the first events.
WARM_UP = 20
ATTEMPTS = 8


def _in_order_of_use(files):
    texts = {file: file.read_text(errors="replace").lower() for file in files}
    home = {
        m: f for f, text in texts.items() for m in re.findall(r"^ *module +(\w+) *$", text, re.M)
    }
    needs = {
        file: {home[m] for m in re.findall(r"^\s*use +(\w+)", text, re.M) if m in home} - {file}
        for file, text in texts.items()
    }
    return list(TopologicalSorter(needs).static_order())


def build():
    if LIBRARY.exists():
        return
    print("Building COLLIER, once; this takes a few minutes.", file=sys.stderr)
    subprocess.run([sys.executable, ROOT / "extern" / "sources.py", "unpack", FOLDER], check=True)
    sources = FOLDER / "openloops" / "lib_src" / "collier" / "src"
    files = _in_order_of_use(
        [*sources.glob("*.F*"), Path(__file__).with_name("collier_driver.f90")]
    )
    options = ["-w", "-ffree-line-length-none", "-shared", "-Wl,-Bsymbolic", "-o", LIBRARY]
    options += ["-Wl,--wrap=malloc", Path(__file__).with_name("collier_padding.c")]
    subprocess.run(["gfortran", *FLAGS, *options, *files], cwd=FOLDER, check=True)


def _run(workload, momenta, rank, attempt):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # its banner
    signal.alarm(3 + len(momenta) // 100)  # with a damaged heap it can hang, too
    library = ctypes.CDLL(str(LIBRARY))
    padding = ctypes.c_size_t.in_dll(library, "padding")
    padding.value = 1 << 16
    library.start()
    finite = np.empty((len(momenta), comb(rank + 4, 4)), complex)
    for events in (np.roll(momenta, -attempt * WARM_UP, axis=0)[:WARM_UP], momenta):
        chords, invariants = events[:, :-1].cumsum(axis=1), lt.invariants(events, workload.legs2)
        arrays = [np.ascontiguousarray(x, complex) for x in (chords, invariants, workload.masses2)]
        sizes, start = (workload.lines, rank, len(events), finite.shape[1]), time.perf_counter()
        library.tensors(*sizes, *(x.ctypes for x in (*arrays, finite)))
        padding.value = 0
    signal.alarm(2)
    return finite, time.perf_counter() - start


def tensors(workload, momenta, rank):
    """The finite parts of all ranks, packed, and the seconds that the Fortran loop took."""
    build()
    # A fresh process, since the cache expects the same calls in every event. While it learns
    # them it can write out of bounds and crash: then let it learn from other events.
    for attempt in range(ATTEMPTS):
        with (
            suppress(BrokenExecutor),
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        ):
            return pool.submit(_run, workload, momenta, rank, attempt).result()
    raise RuntimeError("COLLIER keeps crashing")
