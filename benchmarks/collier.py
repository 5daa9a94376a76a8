"""COLLIER 1.2.10 from conda-forge, installed into build/ and run in a child process."""

import ctypes
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from math import comb
from pathlib import Path

import numpy as np

import looptensor as lt

PACKAGE = "collier=1.2.10"
FOLDER = Path(__file__).resolve().parent.parent / "build" / "collier-1.2.10"
DRIVER = FOLDER / "driver.so"
#: COLLIER's cache learns the order of the calls from the first events.
WARM_UP = 20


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


def _run(sample, invariants, loops):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # its banner
    library, (events, lines, _) = ctypes.CDLL(str(DRIVER)), sample.momenta.shape
    library.start(lines)
    chords = sample.momenta[:, :-1].cumsum(axis=1)
    given = chords, invariants, sample.masses2_of_events
    finite = np.empty((events, comb(sample.rank + 4, 4)), complex)
    arrays = [*(np.ascontiguousarray(x, complex) for x in given), finite]
    for count in min(max(WARM_UP, 3 * loops), events), events:
        start = time.process_time()
        library.tensors(
            lines, sample.rank, loops, count, finite.shape[1], *(x.ctypes for x in arrays)
        )
    return finite, (time.process_time() - start) / events


def tensors(sample, invariants=None, loops=1):
    """The finite parts of all ranks, packed, and the CPU seconds that a loop takes.

    Each `loops` in a row share the cache, which needs their `invariants` to have the same bits.
    """
    install()
    if invariants is None:
        invariants = lt.invariants(sample.momenta, sample.legs2)
    # A fresh process, since the cache expects the same calls in every event.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, sample, invariants, loops).result()
