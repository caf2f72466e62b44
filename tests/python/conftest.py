"""Runs the built command, which IDN_AUDIT names, and makes the reports that several tests read."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("IDN_AUDIT", ROOT / "target/debug/idn-audit")).resolve()


@pytest.fixture(scope="session")
def run():
    def run(*arguments, exits):
        done = subprocess.run([BINARY, *arguments], cwd=ROOT, capture_output=True, text=True, check=False)
        assert done.returncode == exits, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def migration(run, tmp_path_factory):
    """A report in which every table but `resolved` has rows."""
    folder = tmp_path_factory.mktemp("migration")
    options = ["--from", "bazaar-2012", "--waivers", "sample-data/waivers.csv"]
    run("migrate", "sample-data/registry.csv", *options, "-o", folder, exits=1)
    return folder
