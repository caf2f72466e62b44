"""The manual's examples, run in order as a reader would."""

import os
import re
import shutil
import subprocess
import sys

import polars as pl
import pytest
from conftest import BINARY, ROOT


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample-data", tmp_path / "sample-data")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/idn-audit").symlink_to(BINARY)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def code(page, language):
    return "".join(
        re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    )


def exit_codes(page):
    commands = filter(None, code(page, "sh").replace("\\\n", "").splitlines())
    return [subprocess.run(command, shell=True, check=False).returncode for command in commands]


def test_the_guide_ends_with_one_new_conflict(clone):
    assert exit_codes("docs/guide.md") == [1, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0]
    assert (clone / "statements/february/example.html").is_file()
    new = pl.read_parquet("audits/february/findings.parquet").filter(state="new")
    assert new.select("code", "u_label").rows() == [("variant-conflict", "راديو٧")]


def test_the_migration_guide_leaves_each_step_something_to_write(clone):
    assert exit_codes("docs/migration.md") == [0, 1, 1, 0, 0, 1, 0, 0, 0, 0]
    asked = pl.concat(pl.read_csv(notice, infer_schema=False) for notice in (clone / "notices").glob("*.csv"))
    assert asked.height > 0
    assert "not-in-repertoire" not in asked["code"]
    for written in ["grandfathered.csv", "backfill.csv", "activations.csv"]:
        assert pl.read_csv(written).height > 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_write_a_report(clone, page):
    subprocess.run([sys.executable, "-c", code(page, "python")], check=True)
    assert pl.read_parquet("audit-report/labels.parquet").height == 304
