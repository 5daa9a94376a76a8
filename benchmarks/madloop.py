"""MadLoop of MG5_aMC 3.5.7 from conda-forge, on COLLIER, installed into build/.

The first use of a process generates and compiles it, which takes from one to several minutes.
MG5_aMC needs the Python package six, of the extra `benchmarks`.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import collier
import numpy as np

PACKAGE = "mg5amcnlo=3.5.7=py311h9c4fafa_6"
FOLDER = collier.FOLDER.with_name("madloop-3.5.7")
PROGRAM = FOLDER / "MG5_aMC"
FORTRAN = "-w -fPIC -ffixed-line-length-132"
#: Sources with a main program of their own, or for Python.
UNUSED = ("check_sa", "f2py", "Stab")


def _run(*command, folder=FOLDER, text=""):
    options = {"cwd": folder, "input": text, "text": True, "check": True, "capture_output": True}
    return subprocess.run([*map(str, command)], **options).stdout


def _left_out(folder, names):
    """A reduction that would have to be compiled, and links to the package's dependencies."""
    return [x for x in names if x == "IREGI" or not Path(folder, x).exists()]


def _install():
    """The package without its dependencies, of which MadLoop needs only COLLIER."""
    settings = PROGRAM / "input" / "mg5_configuration.txt"
    if (FOLDER / "collier" / "lib" / "libcollier.a").exists():
        return
    collier.install()
    print("Installing MadLoop, once.", file=sys.stderr)
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    found = json.loads(_run("micromamba", "search", "--json", "-c", "conda-forge", PACKAGE))
    (FOLDER / "explicit.txt").write_text(f"@EXPLICIT\n{found['result']['pkgs'][0]['url']}\n")
    _run("micromamba", "create", "-q", "-y", "-p", FOLDER / "package", "-f", "explicit.txt")
    shutil.copytree(FOLDER / "package" / "MG5_aMC", PROGRAM, ignore=_left_out)
    # With this, MG5_aMC takes the package's CutTools as it is.
    version = PROGRAM / "vendor" / "CutTools" / "includects" / "compiler_version.log"
    version.write_text(_run("gfortran", "-dumpversion"))
    absent = dict.fromkeys(["web_browser", "ninja", "golem", "samurai", "pjfry"])
    chosen = {"auto_update": 0, "automatic_html_opening": False, "nb_core": 1}
    chosen |= {"fortran_compiler": "gfortran", "cpp_compiler": "g++"}
    chosen |= {"collier": FOLDER / "collier" / "lib"}
    settings.write_text("".join(f"{name} = {x}\n" for name, x in (absent | chosen).items()))
    for part in "include/collier.mod", "lib/libcollier.so":
        (FOLDER / "collier" / part).parent.mkdir(parents=True)
        (FOLDER / "collier" / part).symlink_to(collier.FOLDER / part)
    _run("ar", "rc", "collier/lib/libcollier.a")  # MG5_aMC looks for a file of this name


def _compile(top):
    for part, library, level in ("DHELAS", "dhelas", "-O2"), ("MODEL", "model", "-O"):
        for stale in [*(top / "Source" / part).glob("*.o"), *top.glob(f"lib/lib{library}.a")]:
            stale.unlink()
        _run("make", f"FFLAGS={FORTRAN} {level}", folder=top / "Source" / part)
    (folder,) = top.glob("SubProcesses/P*/")
    sources = [x.name for x in folder.glob("*.f") if not x.name.startswith(UNUSED)]
    sources.sort(key=lambda name: name != "polynomial.f")  # the others use its module
    options = [*FORTRAN.split(), f"-I{collier.FOLDER / 'include'}", f"-I{top / 'lib'}", "-c"]
    for name in sources:
        is_rescue = name.startswith(("mp_", "improve_ps"))  # slow to optimise, and seldom run
        level = "-O0" if is_rescue else "-O3" if name == "polynomial.f" else "-O2"
        _run("gfortran", *options, level, name, folder=folder)
    ours = collier.FOLDER / "lib"
    libraries = [f"-L{top / 'lib'}", "-ldhelas", "-lmodel", "-lcts", f"-L{ours}", "-lcollier"]
    driver = Path(__file__).resolve().with_name("madloop_driver.f90")
    objects = [name.removesuffix(".f") + ".o" for name in sources]
    link = ["-O2", "-o", "driver", driver, *objects, *libraries, f"-Wl,-rpath,{ours}"]
    _run("gfortran", *link, folder=folder)


def build(process):
    """The folder of its driver."""
    _install()
    top = FOLDER / re.sub(r"\W+", "_", process.translate(str.maketrans("~+-", "xpm")))
    if not any(top.glob("SubProcesses/P*/driver")):
        print(f"Generating {process} with MadLoop, once.", file=sys.stderr)
        is_loop_induced = set(process.split()) <= {"g", ">", "h", "a"} and "h" in process
        commands = [
            "import model loop_sm-no_b_mass",
            f"generate {process} [{'sqrvirt' if is_loop_induced else 'virt'}=QCD]",
            f"output standalone {top} -f",
        ]
        top.with_suffix(".mg5").write_text("\n".join(commands) + "\n")
        _run(sys.executable, PROGRAM / "bin" / "mg5_aMC", top.with_suffix(".mg5"))
        card = top / "Cards" / "param_card.dat"
        card.write_text(re.sub(r"(?m)^(DECAY +\d+) +\S+", r"\1 0.0", card.read_text()))
        _compile(top)
    return next(top.glob("SubProcesses/P*/driver")).parent


def run(process, momenta, learning, mu=173.0, poles=True):
    """[Born, finite part, 1/eps, 1/eps^2] for each event, and the CPU seconds for one.

    From the events `learning`, MadLoop first finds the helicities that vanish, and COLLIER fills
    its cache. The poles take three more calls of COLLIER.
    """
    folder = build(process)
    template = PROGRAM / "Template/loop_material/StandAlone/Cards/MadLoopParams.dat"
    settings = dict(re.findall(r"(?m)^#(\w+)\n!(\S+)", template.read_text()))
    settings["MLReductionLib"] = "7|1"  # COLLIER, and CutTools for the rescue
    for kind in "UV", "IR":
        settings[f"COLLIERCompute{kind}poles"] = f".{poles}.".upper()
    card = folder.parent.parent / "Cards" / "MadLoopParams.dat"
    card.write_text("".join(f"#{name}\n{x}\n" for name, x in settings.items()))
    physical = np.concatenate([learning, momenta])
    physical[:, 2:] *= -1
    words = [momenta.shape[1], len(learning), len(momenta), mu, *physical.ravel().tolist()]
    output = _run(folder / "driver", folder=folder, text="\n".join(map(repr, words)) + "\n")
    values = np.array([x.split() for x in re.findall(r"(?m)^values(.*)", output)], float)
    return values, float(re.search(r"(?m)^seconds(.*)", output)[1]) / len(momenta)
