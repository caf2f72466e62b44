"""Other libraries read the tables that we write, and we read the dumps that they write."""

from datetime import UTC, datetime

import duckdb
import fastparquet
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

TABLES = ["labels", "clusters", "findings", "changes", "resolved"]
READERS = {
    "pandas": lambda path: pa.Table.from_pandas(pd.read_parquet(path)),
    "polars": lambda path: pl.read_parquet(path).to_arrow(),
    "pyarrow": pq.read_table,
    "duckdb": lambda path: pa.table(duckdb.read_parquet(str(path))),
}
KAF, KEHEH = "xn--mgbce3h.example", "xn--mgbce12c.example"


@pytest.fixture(scope="module")
def empty(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    (folder / "names.txt").write_text("ascii.example\n")
    run("migrate", folder / "names.txt", "--from", "sap-2012", "-o", folder / "report", exits=0)
    return folder / "report"


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("reader", READERS)
def test_every_library_reads_every_table(reader, table, migration, empty):
    expected = pq.read_table(migration / f"{table}.parquet")
    assert (expected.num_rows == 0) == (table == "resolved")
    assert READERS[reader](migration / f"{table}.parquet").to_pylist() == expected.to_pylist()

    nothing = READERS[reader](empty / f"{table}.parquet")
    assert (nothing.num_rows, nothing.column_names) == (0, expected.column_names)


@pytest.fixture(scope="module")
def tables(migration, series):
    """Every table of a migration, and of a check against a baseline."""
    return [*migration.glob("*.parquet"), *(series / "3").glob("*.parquet")]


def test_fastparquet_reads_every_table(tables):
    assert len(tables) >= 9
    for path in tables:
        expected = pq.read_table(path)
        with path.open("rb") as file:
            frame = fastparquet.ParquetFile(file).to_pandas()
        read = pa.Table.from_pandas(frame, schema=expected.schema, preserve_index=False)
        assert read.to_pylist() == expected.to_pylist(), path


def test_pages_are_those_that_old_readers_know(tables):
    for path in tables:
        with path.open("rb") as file:
            groups = fastparquet.ParquetFile(file).row_groups
        chunks = [column.meta_data for group in groups for column in group.columns]
        # By their numbers in parquet.thrift: no second version of data pages, no delta encodings.
        assert {pages.page_type for chunk in chunks for pages in chunk.encoding_stats} <= {0, 2}
        assert {encoding for chunk in chunks for encoding in chunk.encodings} <= {0, 2, 3, 8}
        assert {chunk.codec for chunk in chunks} <= {0, 1}


def test_a_query_can_prune_by_profile_and_domain(migration):
    path = migration / "labels.parquet"
    group, rows = pq.read_metadata(path).row_group(0), pq.read_table(path).to_pydict()
    for number, name in enumerate(["profile", "domain"]):
        statistics = group.column(number).statistics
        assert (statistics.min, statistics.max) == (min(rows[name]), max(rows[name]))


def test_columns_have_plain_types(migration):
    schemas = [pq.read_schema(migration / f"{table}.parquet") for table in TABLES]
    types = {str(field.type) for schema in schemas for field in schema}
    assert types == {"string", "bool", "int64", "timestamp[us, tz=UTC]", "list<item: string>"}


@pytest.mark.parametrize(
    "write",
    [
        pytest.param(lambda t, path: pq.write_table(t, path, flavor="spark"), id="int96"),
        pytest.param(
            lambda t, path: t.to_pandas().astype({"registrant": "category"}).to_parquet(path), id="pandas"
        ),
        pytest.param(lambda t, path: pl.from_arrow(t).write_parquet(path), id="polars"),
        pytest.param(lambda t, path: duckdb.from_arrow(t).write_parquet(str(path)), id="duckdb"),
        pytest.param(lambda t, path: pq.write_to_dataset(t, path, partition_cols=["registrant"]), id="hive"),
    ],
)
def test_dumps_of_other_writers_are_read(write, run, tmp_path):
    dump = {
        "domain": [KEHEH, KAF],
        "registrant": ["B", "A"],
        "created": [None, datetime(2013, 3, 14, 9, 5, 1, 250, tzinfo=UTC)],
        "name_servers": [[], ["a.test", "b.test"]],
    }
    write(pa.table(dump), tmp_path / "dump")
    run("check", tmp_path / "dump", "-o", tmp_path / "report", exits=1)
    assert pq.read_table(tmp_path / "report/labels.parquet", columns=list(dump)).to_pydict() == dump
