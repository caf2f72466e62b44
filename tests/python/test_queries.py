"""The shipped queries run unchanged in DuckDB, and the notebook runs to its end."""

import json
from pathlib import Path

import duckdb
import nbclient
import nbformat
import pytest

QUERIES = Path(__file__).parents[2] / "queries"


@pytest.mark.parametrize("query", sorted(QUERIES.glob("*.sql")), ids=lambda path: path.stem)
def test_duckdb_gives_the_same_rows(query, run, migration):
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    database.execute("SET TimeZone = 'UTC'")
    for table in migration.glob("*.parquet"):
        database.read_parquet(str(table)).create_view(table.stem)
    answer = database.sql(query.read_text(encoding="utf-8"))
    theirs = [dict(zip(answer.columns, row, strict=True)) for row in answer.fetchall()]

    assert theirs
    assert json.loads(run("query", migration, query.stem, "--output", "json", exits=0)) == theirs


def test_the_notebook_plots_a_report(migration, monkeypatch):
    monkeypatch.setenv("IDN_AUDIT_REPORT", str(migration))
    notebook = nbformat.read(QUERIES / "report.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=QUERIES, timeout=300)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 4
    assert "304 names" in outputs[0].text
