"""The shipped queries run unchanged in DuckDB, and the notebook runs to its end."""

import json
from datetime import datetime
from pathlib import Path

import duckdb
import nbclient
import nbformat
import pyarrow as pa
import pytest

QUERIES = Path(__file__).parents[2] / "queries"
OF_A_SERIES = [QUERIES / "open-findings.sql", QUERIES / "trend.sql"]
OF_A_REPORT = sorted(set(QUERIES.glob("*.sql")) - set(OF_A_SERIES))


@pytest.fixture
def database():
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    database.execute("SET TimeZone = 'UTC'")
    return database


def rows_of(query, database):
    """As `--output json` has them."""
    rows = pa.table(database.sql(query.read_text(encoding="utf-8"))).to_pylist()
    assert rows
    return [
        {
            name: f"{cell:%Y-%m-%dT%H:%M:%SZ}" if isinstance(cell, datetime) else cell
            for name, cell in row.items()
        }
        for row in rows
    ]


@pytest.mark.parametrize("query", OF_A_REPORT, ids=lambda path: path.stem)
def test_duckdb_gives_the_same_rows(query, database, run, migration):
    for table in migration.glob("*.parquet"):
        database.read_parquet(str(table)).create_view(table.stem)
    ours = json.loads(run("query", migration, query.stem, "--output", "json", exits=0))
    assert ours == rows_of(query, database)


@pytest.mark.parametrize("query", OF_A_SERIES, ids=lambda path: path.stem)
def test_duckdb_gives_the_same_rows_for_a_folder(query, database, run, series):
    for table in ["labels", "findings", "resolved"]:
        parts = [
            f"""SELECT *, '{name}' AS report, (SELECT time::TIMESTAMPTZ FROM '{series / name}/summary.json') AS audited
            FROM '{series / name / table}.parquet'"""
            for name in "123"
        ]
        database.sql(" UNION ALL BY NAME ".join(parts)).create_view(table)
    ours = json.loads(run("query", series, query.stem, "--output", "json", exits=0))
    assert ours == rows_of(query, database)


def test_the_notebook_plots_a_report(migration, series, monkeypatch):
    monkeypatch.setenv("IDN_AUDIT_REPORTS", str(series))
    monkeypatch.setenv("IDN_AUDIT_REPORT", str(migration))
    notebook = nbformat.read(QUERIES / "report.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=QUERIES, timeout=300)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 5
    assert "shape: (3, 11)" in outputs[-1]["data"]["text/plain"]
    assert "304 names" in outputs[0].text
