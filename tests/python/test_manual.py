"""The manual's examples, run in order as a reader would."""

import json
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


def run_commands(page):
    """Runs a page's commands. Each must exit as its comment `# exit N` says, or with 0 if it has none."""
    commands = list(filter(None, code(page, "sh").replace("\\\n", "").splitlines()))
    assert commands
    wrong = []
    for command in commands:
        comment = re.search(r"# exit (\d+)$", command)
        done = subprocess.run(command, shell=True, check=False, capture_output=True, text=True)
        if done.returncode != (int(comment[1]) if comment else 0):
            wrong.append(f"{command}\nexited with {done.returncode}: {done.stderr}")
    assert not wrong, "\n".join(wrong)


def findings(report):
    return set(pl.read_parquet(f"{report}/findings.parquet").select("u_label", "code").rows())


def test_each_step_of_the_guide_finds_what_it_says(clone):
    run_commands("docs/guide.md")
    assert (clone / "statements/february/example.html").is_file()
    new = pl.read_parquet("audits/february/findings.parquet").filter(state="new")
    assert new.select("code", "u_label").rows() == [("variant-conflict", "راديو٧")]
    assert findings("database") == set()
    assert findings("both") == {
        ("دبی", "unregistered-delegation"),
        ("دبی", "variant-conflict"),
        ("قمر", "unregistered-delegation"),
        ("سوق", "missing-delegation"),
        ("مكتبة", "delegation-mismatch"),
    }
    assert findings("saturday") == findings("thursday") == {("کتاب", "variant-conflict")}
    inputs = json.loads((clone / "thursday/summary.json").read_text(encoding="utf-8"))["inputs"]
    assert max(deposit["watermark"] for deposit in inputs) == "2026-05-07T00:00:00Z"


def test_the_migration_guide_leaves_each_step_something_to_write(clone):
    run_commands("docs/migration.md")
    asked = pl.concat(pl.read_csv(notice, infer_schema=False) for notice in (clone / "notices").glob("*.csv"))
    assert asked.height > 0
    assert "not-in-repertoire" not in asked["code"]
    for written in ["grandfathered.csv", "backfill.csv", "activations.csv"]:
        assert pl.read_csv(written).height > 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_write_a_report(clone, page):
    subprocess.run([sys.executable, "-c", code(page, "python")], check=True)
    assert pl.read_parquet("audit-report/labels.parquet").height == 304
