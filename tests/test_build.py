"""What the build says when it cannot have its sources."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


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
