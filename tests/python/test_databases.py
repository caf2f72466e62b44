"""The export queries and the commands of docs/databases.md, against a PostgreSQL of the test's own."""

import csv
import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl
import pytest
from conftest import BINARY, ROOT

# KAF and KEHEH are two spellings of one word. RADIO lacks an activated variant, and GONE was deleted.
NAMES = {
    "KAF": "xn--mgbce3h.example",
    "KEHEH": "xn--mgbce12c.example",
    "RADIO": "xn--7-ymcyg1jl.example",
    "GONE": "xn--ygb4ar.example",
}

TABLES = {
    "nomulus": """
        CREATE TABLE "Registrar" (registrar_id text, registrar_name text);
        CREATE TABLE "Host" (repo_id text, host_name text);
        CREATE TABLE "DomainHost" (domain_repo_id text, host_repo_id text);
        CREATE TABLE "Domain" (
            repo_id text, domain_name text, registrant_contact text, current_sponsor_registrar_id text,
            creation_time timestamptz, deletion_time timestamptz, statuses text[], transfer_status text,
            transfer_pending_expiration_time timestamptz, transfer_gaining_registrar_id text);
        INSERT INTO "Registrar" VALUES ('R1', 'One, Ltd'), ('R2', 'المسجل');
        INSERT INTO "Host" VALUES ('H1', 'ns1.host.test'), ('H2', 'ns2.host.test');
        INSERT INTO "DomainHost" VALUES ('D1', 'H2'), ('D1', 'H1'), ('D3', 'H1');
        INSERT INTO "Domain" VALUES
            ('D1', 'KAF', 'C1', 'R1', '2015-01-02 03:04:05+00', '294247-01-10 04:00:54.775+00', '{OK}',
                'PENDING', now() + '1 day', 'R2'),
            ('D2', 'KEHEH', 'C2', 'R1', '2016-01-01+00', now() + '30 days', '{INACTIVE,PENDING_DELETE}',
                'PENDING', now() - interval '1 day', 'R2'),
            ('D3', 'RADIO', 'C1', 'R1', '2017-01-01+00', '294247-01-10 04:00:54.775+00', '{SERVER_HOLD}',
                NULL, NULL, NULL),
            ('D4', 'GONE', 'C1', 'R1', '2012-01-01+00', '2013-01-01+00', '{OK}', NULL, NULL, NULL);
    """,
    "fred": """
        CREATE TABLE registrar (id int, handle text, name text);
        CREATE TABLE object_registry (id int, type smallint, name text, crdate timestamp, erdate timestamp);
        CREATE TABLE object (id int, clid int);
        CREATE TABLE domain (id int, registrant int, nsset int);
        CREATE TABLE host (nssetid int, fqdn text);
        CREATE TABLE enum_object_states (id int, name varchar(50));
        CREATE TABLE object_state (object_id int, state_id int, valid_to timestamp);
        INSERT INTO registrar VALUES (1, 'R1', 'One, Ltd'), (2, 'R2', 'المسجل');
        INSERT INTO object_registry VALUES
            (1, 3, 'KAF', '2015-01-02 03:04:05', NULL), (2, 3, 'KEHEH', '2016-01-01', NULL),
            (3, 3, 'RADIO', '2017-01-01', NULL), (4, 3, 'GONE', '2012-01-01', '2013-01-01'),
            (5, 1, 'C1', '2010-01-01', NULL), (6, 1, 'C2', '2010-01-01', NULL);
        INSERT INTO object VALUES (1, 1), (2, 2), (3, 1), (5, 1), (6, 1);
        INSERT INTO domain VALUES (1, 5, 7), (2, 6, NULL), (3, 5, 8);
        INSERT INTO host VALUES (7, 'ns2.host.test'), (7, 'ns1.host.test'), (8, 'ns1.host.test');
        INSERT INTO enum_object_states VALUES
            (9, 'expired'), (14, 'nssetMissing'), (15, 'outzone'), (17, 'deleteCandidate');
        INSERT INTO object_state VALUES
            (1, 15, '2020-01-01'), (2, 9, NULL), (2, 14, NULL), (2, 17, NULL), (3, 15, NULL);
    """,
    "namingo": """
        CREATE TABLE registrar (id int, clid text, name text);
        CREATE TABLE contact (id int, identifier text);
        CREATE TABLE host (id int, name text);
        CREATE TABLE domain_host_map (domain_id int, host_id int);
        CREATE TABLE domain_status (domain_id int, status varchar);
        CREATE TABLE domain (id int, name text, registrant int, clid int, crdate timestamp(3), rgpstatus varchar);
        INSERT INTO registrar VALUES (1, 'R1', 'One, Ltd'), (2, 'R2', 'المسجل');
        INSERT INTO contact VALUES (1, 'C1'), (2, 'C2');
        INSERT INTO host VALUES (1, 'ns1.host.test'), (2, 'ns2.host.test');
        INSERT INTO domain_host_map VALUES (1, 2), (1, 1), (3, 1);
        INSERT INTO domain_status VALUES (1, 'ok'), (2, 'pendingDelete'), (3, 'serverHold');
        INSERT INTO domain VALUES
            (1, 'KAF', 1, 1, '2015-01-02 03:04:05', NULL), (2, 'KEHEH', 2, 2, '2016-01-01', 'redemptionPeriod'),
            (3, 'RADIO', 1, 1, '2017-01-01', NULL);
    """,
}

STATUSES = {
    "nomulus": ["OK", "INACTIVE PENDING_DELETE", "SERVER_HOLD"],
    "fred": ["", "inactive pendingDelete", "serverHold"],
    "namingo": ["ok", "pendingDelete redemptionPeriod", "serverHold"],
}


def server_program(name: str) -> str:
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    assert found, "PostgreSQL is not installed; .ci/run installs it"
    return str(found)


@pytest.fixture(scope="module")
def port() -> Iterator[int]:
    """Starts a server on loopback. PostgreSQL does not run as root, so root lends it the user `nobody`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        free: int = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)

        def call(name: str, *arguments: str) -> None:
            subprocess.run(
                [server_program(name), "-D", "data", *arguments], cwd=folder, user=user, check=True
            )

        call("initdb", "--username=audit", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        # A time zone that is not UTC shows a query that forgets to convert.
        settings = f"-h 127.0.0.1 -p {free} -k '' -c fsync=off -c timezone=Asia/Tehran"
        call("pg_ctl", "-l", "log", "-o", settings, "start")
        try:
            yield free
        finally:
            call("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture(autouse=True)
def desk(port: int, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """An empty database, and a folder in which the page's commands run."""
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    for name, value in {"HOST": "127.0.0.1", "PORT": port, "USER": "audit", "DATABASE": "postgres"}.items():
        monkeypatch.setenv(f"PG{name}", str(value))
    psql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    (tmp_path / "queries").symlink_to(ROOT / "queries")
    (tmp_path / "idn-audit").symlink_to(BINARY)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


def psql(sql: str) -> list[list[str]]:
    sql = re.sub("|".join(NAMES), lambda word: NAMES[word[0]], sql)
    command = ["psql", "-X", "-q", "--csv", "-t", "-v", "ON_ERROR_STOP=1", "-c", sql]
    return list(csv.reader(subprocess.check_output(command, encoding="utf-8").splitlines()))


def page() -> list[str]:
    """The page's blocks of commands."""
    return re.findall("```sh\n(.*?)```", (ROOT / "docs/databases.md").read_text(encoding="utf-8"), re.DOTALL)


def shell(commands: str) -> int:
    return subprocess.run(["sh", "-e", "-c", commands], check=False).returncode


def export(system: str) -> None:
    psql(TABLES[system])
    assert shell(page()[0].replace("namingo", system)) == 0


def test_each_export_is_tested() -> None:
    assert {query.stem for query in (ROOT / "queries/export").iterdir()} == set(TABLES)


@pytest.mark.parametrize("system", TABLES)
def test_an_export_has_the_registrys_values(system: str) -> None:
    export(system)
    with open("registry.csv", encoding="utf-8", newline="") as file:
        rows = {row["domain"]: row for row in csv.DictReader(file)}
    if system != "namingo":
        assert rows.pop(NAMES["GONE"])["deleted"] == "2013-01-01T00:00:00Z"
    live = [rows.pop(NAMES[name]) for name in ["KAF", "KEHEH", "RADIO"]]
    assert not rows
    assert [row["status"] for row in live] == STATUSES[system]
    assert not any(row.get("deleted") for row in live)

    labels = pl.read_parquet("audit-report/labels.parquet")
    read: dict[str, Any] = {row["domain"]: row for row in labels.iter_rows(named=True)}
    kaf, keheh = read[NAMES["KAF"]], read[NAMES["KEHEH"]]
    assert [(row["registrant"], row["registrar"]) for row in (kaf, keheh)] == [("C1", "R1"), ("C2", "R2")]
    assert [row["registrar_name"] for row in live[:2]] == ["One, Ltd", "المسجل"]
    assert kaf["name_servers"] == ["ns1.host.test", "ns2.host.test"]
    assert kaf["created"].isoformat() == "2015-01-02T03:04:05+00:00"
    assert "variant-conflict" in pl.read_parquet("audit-report/findings.parquet")["code"]


@pytest.mark.parametrize("system", TABLES)
def test_every_column_of_an_export_has_its_role_and_a_deleted_name_has_no_row(system: str) -> None:
    export(system)
    source = json.loads(Path("audit-report/summary.json").read_text(encoding="utf-8"))["inputs"][0]
    assert source["unused_columns"] == []
    assert all(role == header for role, header in source["columns"].items())
    assert NAMES["GONE"] not in pl.read_parquet("audit-report/labels.parquet")["domain"]


def test_a_failed_export_leaves_no_file_to_audit() -> None:
    assert shell(page()[0]) != 0
    assert not Path("registry.csv").exists()


def test_the_page_loads_the_index_labels() -> None:
    export("namingo")
    assert shell(page()[1]) == 0
    labels = pl.read_parquet("audit-report/labels.parquet")
    loaded = {name: label for name, label in psql("SELECT name, index_label FROM domain")}
    assert loaded == dict(labels.select("domain", "index_label").rows())
    assert loaded[NAMES["KAF"]] == loaded[NAMES["KEHEH"]] != loaded[NAMES["RADIO"]]


def test_the_page_loads_the_activations_and_may_do_so_again() -> None:
    export("namingo")
    (_, _, load) = page()
    for _ in range(2):
        assert shell(load) == 0
        rows = psql("SELECT u_label, primary_domain, registrant, name_servers FROM variants_to_activate")
        assert rows == [["راديو٧", NAMES["RADIO"], "C1", "ns1.host.test"]]
