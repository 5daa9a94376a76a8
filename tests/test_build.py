"""What the build says when it cannot have its sources, and the layers of the package."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
#: Each may import only those after it.
LAYERS = [
    *[
        "__main__",
        "_paper",
        "__init__",
        "_scalars",
        "_tensors",
        "_exact",
        "_results",
        "_evaluation",
    ],
    *[
        "_planning",
        "_precise",
        "_kinematics",
        "_backends",
        "_program",
        "_errors",
        "_foreign",
        "_native",
        "_formulae",
    ],
]


@pytest.mark.parametrize(
    ("files", "named", "message"),
    [
        ([], True, "holds neither LoopTools-2.16.tar*"),
        (["LoopTools-2.16.tar.gz"], True, "wrong checksum"),
        ([], False, "The download of feynman-engine==0.2.3"),
    ],
)
def test_missing_sources_stop_with_the_cure(tmp_path, files, named, message):
    if not named and (ROOT / "extern" / "archives").exists():
        pytest.skip("an sdist carries its sources")
    for name in files:
        (tmp_path / name).write_text("something else")
    command = [sys.executable, ROOT / "extern" / "sources.py", "unpack", tmp_path / "out"]
    offline = os.environ | {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path)}
    done = subprocess.run(command + [tmp_path] * named, capture_output=True, text=True, env=offline)
    assert done.returncode == 1
    assert message in done.stderr
    assert "-Darchives=" in done.stderr


def test_imports_run_one_way():
    package = ROOT / "src" / "looptensor"
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                assert LAYERS.index(node.module.split(".")[0]) > LAYERS.index(parts[0]), path
