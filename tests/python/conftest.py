"""Runs the built command, which IDN_AUDIT names, and makes the reports that several tests read."""

import os
import shutil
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


@pytest.fixture(scope="session")
def series(run, tmp_path_factory):
    """A folder of reports: one of the first release, two new ones, and a link to the last."""
    folder = tmp_path_factory.mktemp("series")
    shutil.copytree(ROOT / "tests/data/report-1", folder / "1")
    run("check", "sample-data/registry.csv", "-o", folder / "2", exits=1)
    run(
        "check",
        "sample-data/registry.zone",
        "-o",
        folder / "3",
        "--baseline",
        folder / "2",
        "--fail-on",
        "never",
        exits=0,
    )
    (folder / "latest").symlink_to("3")
    return folder
