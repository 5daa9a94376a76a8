"""COLLIER 1.2.10 from conda-forge, installed into build/ and run in a child process."""

import ctypes
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from math import comb
from pathlib import Path

import numpy as np

import looptensor as lt

PACKAGE = "collier=1.2.10"
FOLDER = Path(__file__).resolve().parent.parent / "build" / "collier-1.2.10"
DRIVER = FOLDER / "driver.so"
#: COLLIER's cache learns from about the first 100 events, which can take five times as long.
WARM_UP = 120


def install():
    source = Path(__file__).with_name("collier_driver.f90")
    if DRIVER.exists() and DRIVER.stat().st_mtime > source.stat().st_mtime:
        return
    installer = next(filter(shutil.which, ["micromamba", "mamba", "conda"]), None)
    if not installer:
        sys.exit("COLLIER comes from conda-forge: put micromamba, mamba or conda on the PATH.")
    print("Installing COLLIER, once.", file=sys.stderr)
    create = [installer, "create", "-q", "-y", "-p", FOLDER, "-c", "conda-forge", PACKAGE]
    folder = FOLDER / "lib"
    if not folder.exists():
        subprocess.run(create, check=True, stdout=subprocess.DEVNULL)
    options = ["-O2", "-shared", "-fPIC", f"-I{FOLDER / 'include'}", "-o", DRIVER]
    libraries = [f"-L{folder}", f"-Wl,-rpath,{folder}", "-lcollier"]
    subprocess.run(["gfortran", *options, source, *libraries], check=True)


@cache
def _library(lines):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # its banner
    library = ctypes.CDLL(str(DRIVER))
    library.start(lines)
    return library


def _run(sample, invariants, loops):
    count, lines, _ = sample.momenta.shape
    given = sample.momenta[:, :-1].cumsum(axis=1), invariants, sample.masses2_of_events
    finite = np.empty((count, comb(sample.rank + 4, 4)), complex)
    arrays = [*(np.ascontiguousarray(x, complex) for x in given), finite]
    library, start = _library(lines), time.process_time()
    library.tensors(lines, sample.rank, loops, count, finite.shape[1], *(x.ctypes for x in arrays))
    return finite, (time.process_time() - start) / count


@contextmanager
def session(loops=1):
    """A function of a sample: the packed finite parts of all ranks, and CPU seconds for a loop.

    Each `loops` in a row share the cache, which needs their `invariants` to have the same bits.
    It is a fresh process, since the cache expects the same calls in every event.
    """
    install()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:

        def run(sample, invariants=None):
            if invariants is None:
                invariants = lt.invariants(sample.momenta, sample.legs2)
            return pool.submit(_run, sample, invariants, loops).result()

        yield run
