"""The installed package: its module and its command."""

import fcntl
import json
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from datetime import date
from pathlib import Path

import duckdb
import idn_audit
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

SAMPLES = Path(__file__).parents[2] / "sample-data"
DUMP = SAMPLES / "registry.parquet"
FRAMES = {
    "pandas": lambda: pd.read_parquet(DUMP),
    "polars": lambda: pl.read_parquet(DUMP),
    "pyarrow": lambda: pq.read_table(DUMP),
    "duckdb": lambda: duckdb.from_df(pd.read_parquet(DUMP)),
    "path": lambda: DUMP,
}

pytestmark = pytest.mark.filterwarnings("ignore::idn_audit.AuditWarning")


def rows(table):
    """Without the columns that say where and when a name was read."""
    table = pa.table(table)
    return table.drop_columns(
        [name for name in ["source", "first_seen"] if name in table.column_names]
    ).to_pylist()


@pytest.fixture(scope="module")
def stored(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    run("migrate", DUMP, "--from", "bazaar-2012", "--exempt-before", "2015-01-01", "-o", folder, exits=1)
    return folder


@pytest.mark.parametrize("kind", FRAMES)
def test_a_frame_gives_the_commands_tables(kind, stored):
    audit = idn_audit.migrate(FRAMES[kind](), source="bazaar-2012", exempt_before=date(2015, 1, 1))
    for name in ["labels", "clusters", "findings", "changes", "resolved"]:
        expected = pq.read_table(stored / f"{name}.parquet")
        assert pa.table(getattr(audit, name)).schema.types == expected.schema.types
        assert rows(getattr(audit, name)) == rows(expected)
    assert audit.summary["migration"] == json.loads((stored / "summary.json").read_text())["migration"]
    assert audit.complete
    assert not audit.passed


def test_every_library_takes_a_table():
    labels = idn_audit.check(DUMP).labels
    assert len(labels) == pl.DataFrame(labels).height == len(pd.DataFrame.from_arrow(labels)) == 304
    assert duckdb.sql("SELECT count(*) FROM labels").fetchall() == [(304,)]


def test_frames_and_paths_are_audited_together_and_written_as_a_baseline(tmp_path):
    added = pl.DataFrame({"domain": ["زرافة", "زرافه"], "who": [1, 2]})
    audit = idn_audit.check([DUMP, added], origin="example")
    assert pl.DataFrame(audit.labels).filter(source="frame").height == 2
    assert audit.changes is None
    audit.write(tmp_path / "report")
    again = idn_audit.check([DUMP, added], origin="example", baseline=tmp_path / "report", threads=1)
    assert again.passed
    conflict = idn_audit.check(
        added.rename({"domain": "name"}), columns={"domain": "name", "registrant": "who"}
    )
    assert pl.DataFrame(conflict.clusters)["verdict"].to_list() == ["conflict"]


def test_errors_are_raised_and_doubts_are_warned_of(tmp_path):
    (tmp_path / "policy.toml").write_text("\ncolour = 1\n")
    with pytest.raises(idn_audit.Error) as raised:
        idn_audit.check(DUMP, profiles=[tmp_path / "policy.toml"])
    assert (raised.value.kind, raised.value.file, raised.value.line) == (
        "profile",
        str(tmp_path / "policy.toml"),
        2,
    )
    with pytest.raises(idn_audit.Error, match="'some' for scope"):
        idn_audit.check(DUMP, scope="some")
    with pytest.raises(TypeError, match="colour"):
        idn_audit.check(DUMP, colour=1)
    with pytest.raises(TypeError, match="collect"):
        idn_audit.check(pl.scan_parquet(DUMP))

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        audit = idn_audit.check(pa.table({"domain": ["كتاب", None], "registrant": ["REDACTED", "B"]}))
    assert not audit.complete
    assert [warning.category for warning in caught] == [idn_audit.AuditWarning, idn_audit.IncompleteWarning]
    assert {warning.filename for warning in caught} == {__file__}


def test_an_audit_shows_as_its_summary(tmp_path):
    policy = tmp_path / "<b>.toml"
    policy.write_text("[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\n")
    audit = idn_audit.check(DUMP, policy)
    assert "in 304 names" in repr(audit)
    assert "&lt;b&gt;.toml: labels" in audit._repr_html_()


@pytest.mark.parametrize(
    "column", [list, pd.Series, pl.Series, pa.array, lambda cells: pa.chunked_array([cells])]
)
def test_labels_come_as_a_list_or_a_column(column):
    assert pa.table(idn_audit.judge(column(["كتاب", None, "xn--mgbce12c", ""]))).to_pydict() == {
        "a_label": ["xn--mgbce3h", None, "xn--mgbce12c", None],
        "u_label": ["كتاب", None, "کتاب", None],
        "status": ["valid", None, "variant_only", "invalid"],
        "index_label": ["كتآب", None, "كتآب", None],
    }
    answers = idn_audit.available(DUMP, column(["كتاب.example", "زرافة"]))
    assert pa.table(answers)["answer"].to_pylist() == ["registered", "available"]


def test_available_and_activations_equal_the_commands(run, tmp_path):
    names = pl.DataFrame({"domain": ["ڪتاب.example", "راديو٧.example"], "registrant": ["C1", None]})
    names.write_csv(tmp_path / "names.csv")
    expected = json.loads(
        run("available", DUMP, "--names", tmp_path / "names.csv", "--output", "json", exits=1)
    )
    for asked in [names, tmp_path / "names.csv"]:
        assert rows(idn_audit.available(FRAMES["polars"](), asked)) == expected
    assert rows(idn_audit.activations(DUMP)) == json.loads(
        run("activations", DUMP, "--output", "json", exits=0)
    )


def test_a_profile_answers_as_the_commands_do(run):
    profile = idn_audit.Profile("icann-ar-2021")
    listed = run("variants", "كتاب", exits=0).splitlines()
    assert ["\t".join(variant) for variant in profile.variants("كتاب")] == listed
    with pytest.warns(idn_audit.AuditWarning, match="limit"):
        assert len(profile.variants("كتاب", limit=1)) == 1
    assert profile.judge("کتاب").status == "variant_only"
    assert profile.collide("كتاب", "کتاب")
    assert not profile.collide("كتاب", "بيت")
    assert [profile.explain("كتاب", "کتاب")] == json.loads(
        run("explain", "كتاب", "کتاب", "-p", "icann-ar-2021", "--json", exits=0)
    )


def test_a_pair_is_explained_however_many_variants_it_has():
    profile, label = idn_audit.Profile(), "ي" * 50
    alone = profile.explain(label)
    assert alone["variant_count"] > 2**64
    assert profile.explain(label, label[:-1] + "ى")["labels"][0] == alone


def test_a_call_lets_other_threads_run_and_ctrl_c_ends_it(tmp_path, request):
    # A shell's background job starts with the signal ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))
    # The audit waits on a pipe that another thread holds open, so it ends only if both hold.
    pipe, is_over = tmp_path / "pipe", threading.Event()
    os.mkfifo(pipe)

    def interrupt():
        with pipe.open("w"):
            os.kill(os.getpid(), signal.SIGINT)
            is_over.wait(60)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        idn_audit.check(pipe)
    is_over.set()


def test_ctrl_c_during_a_write_leaves_the_earlier_report(tmp_path, request):
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))
    folder, audit = tmp_path / "report", idn_audit.check(DUMP)
    idn_audit.check(pl.DataFrame(PAIR)).write(folder)
    before = (folder / "summary.json").read_text()
    work = folder / ".idn-audit-work"
    work.mkdir()
    # The write waits for its turn while the test holds the folder's lock.
    with (work / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            audit.write(folder)
    # The write removes the work folder when it ends.
    deadline = time.monotonic() + 60
    while work.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not work.exists()
    assert (folder / "summary.json").read_text() == before
    audit.write(folder)
    assert (folder / "summary.json").read_text() != before


def test_a_known_error_fails_once_it_is_overdue(tmp_path):
    idn_audit.check(DUMP).write(tmp_path / "report")
    assert idn_audit.check(DUMP, baseline=tmp_path / "report", max_age=1).passed
    assert not idn_audit.check(DUMP, baseline=tmp_path / "report", max_age=0).passed


def test_the_package_has_the_whole_command(tmp_path):
    command = Path(sys.executable).with_name("idn-audit")

    def run(*arguments):
        return subprocess.run(
            [command, *arguments], cwd=tmp_path, capture_output=True, text=True, check=False
        )

    assert run("check", SAMPLES / "registry.zone").returncode == 1
    assert "xn--mgbce12c.example" in run("query", "audit-report", "conflicts").stdout
    assert run("check", "--colour").returncode == 2
    assert run("--version").stdout == f"idn-audit {idn_audit.__version__}\n"


PAIR = {"domain": ["كتاب.example", "کتاب.example"], "registrant": ["A", "B"]}


def test_columns_of_only_nulls_are_read_and_objects_refused():
    frame = pl.DataFrame(PAIR | {"note": [None, None], "name_servers": [[], []]})
    assert rows(idn_audit.check(frame).labels) == rows(idn_audit.check(pl.DataFrame(PAIR)).labels)
    assert [row["status"] for row in rows(idn_audit.judge(frame["note"]))] == [None, None]
    with pytest.raises(idn_audit.Error, match="Python objects"):
        idn_audit.check(frame.with_columns(pl.Series("registrant", [object(), object()], pl.Object)))
    with pytest.raises(idn_audit.Error, match="cannot be read"):
        idn_audit.check(pd.DataFrame(PAIR | {"note": [1, "x"]}))


def test_two_relations_of_one_connection_serve_in_one_call():
    connection = duckdb.connect()
    one, other = (connection.from_arrow(pa.table(PAIR).slice(row, 1)) for row in [0, 1])
    assert [row["verdict"] for row in rows(idn_audit.check([one, other]).clusters)] == ["conflict"]
    assert [row["answer"] for row in rows(idn_audit.available(one, other))] == ["blocked"]


def test_what_pandas_makes_of_a_missing_value_is_understood():
    assert [row["status"] for row in rows(idn_audit.judge(["كتاب", float("nan"), pd.NA]))] == [
        "valid",
        None,
        None,
    ]
    frame = pd.DataFrame({"domain": ["كتاب.example", "بيت.example"], "registrant": [12, None]})
    answers = idn_audit.available(frame, "کتاب.example", registrant=frame.registrant[0])
    assert [row["answer"] for row in rows(answers)] == ["allocatable"]


def test_statements_are_written_from_a_report_folder(tmp_path):
    report, folder = tmp_path / "report", tmp_path / "statements"
    idn_audit.check(pl.DataFrame({"domain": ["بيت.ایران", "plain.test"]})).write(report)
    assert idn_audit.statement(report, folder) == {
        "test": folder / "test.html",
        "xn--mgba3a4f16a": folder / "xn--mgba3a4f16a.html",
    }
    (page,) = idn_audit.statement(str(report), folder, zones="ایران", issuer="Example Registry").values()
    assert list(folder.iterdir()) == [page]
    assert "Example Registry" in page.read_text(encoding="utf-8")
    with pytest.raises(idn_audit.Error, match="no zone example"):
        idn_audit.statement(report, folder, zones=["example"])
    with pytest.raises(idn_audit.Error, match="empty"):
        idn_audit.statement(report, folder, zones=[])


def test_the_package_shows_only_its_api():
    assert [name for name in dir(idn_audit) if not name.startswith("_")] == sorted(idn_audit.__all__)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "pdf"},
        {"escape": "slash"},
        {"calendar": "julian"},
        {"fail_on": "always"},
        {"header_line": 0},
        {"columns": {"colour": "domain"}},
        {"column": ["domain"]},
        {"reversed": "perhaps"},
        {"csv": "yes"},
        {"origin": True},
        {"origin": ["a", "b"]},
        {"baseline": ""},
        {"max_drop": "many"},
        {"max_age": -1},
        {"max_age": 1.5},
        {"threads": 0},
        {"threads": 1025},
    ],
    ids=str,
)
def test_a_bad_value_is_refused_with_its_keyword(options):
    (keyword,) = options
    with pytest.raises(idn_audit.Error, match=f"^invalid value .* for {keyword}: ") as raised:
        idn_audit.check(DUMP, **options)
    assert raised.value.kind == "options"


def test_every_keyword_takes_the_values_of_its_flag(run, tmp_path):
    dump = tmp_path / "dump"
    dump.write_bytes(
        "Title\na;b;c;d;e\nكتاب;A;R;03/04/2013;x\nکتاب;B;R;05/04/2013;y\n".encode("windows-1256")
    )
    (tmp_path / "waivers.csv").write_text("domain\nxn--mgbce12c.example\n")
    idn_audit.check(pl.DataFrame(PAIR)).write(tmp_path / "baseline")
    values = {
        "origin": "example",
        "scope": "idn",
        "format": "tsv",
        "encoding": "windows-1256",
        "date_format": "dmy",
        "column": "created=d",
        "separator": ";",
        "escape": "quote",
        "ignore": "e",
        "header_line": 2,
        "calendar": "gregorian",
        "reversed": "no",
        "threads": 1,
        "skip": "orphan-variant",
        "baseline": tmp_path / "baseline",
        "max_drop": "50%",
        "exempt_before": date(2010, 1, 1),
        "waivers": tmp_path / "waivers.csv",
        "max_age": 30,
        "fail_on": "never",
    }
    switches = dict.fromkeys(["allow_include", "no_mmap", "csv", "hash_inputs"], True)
    others = {"columns": {"domain": 1, "registrant": "b", "registrar-name": "c"}, "sheet": ()}
    assert set(values | switches | others) == idn_audit._options.AuditOptions.__optional_keys__

    flags = [f"--{keyword.replace('_', '-')}={value}" for keyword, value in values.items()]
    flags += [f"--{keyword.replace('_', '-')}" for keyword in switches]
    flags += [f"--column={role}={column}" for role, column in others["columns"].items()]
    expected = json.loads(run("check", dump, *flags, "--json", "-o", tmp_path / "report", exits=0))
    audit = idn_audit.check(dump, **values, **switches, **others)
    for key in ["options", "inputs", "profiles", "findings"]:
        assert audit.summary[key] == expected[key]
    assert rows(audit.labels) == rows(pq.read_table(tmp_path / "report/labels.parquet"))


def test_none_and_false_leave_an_option_unset():
    audit = idn_audit.check(DUMP, origin=None, sheet=None, baseline=None, csv=False, hash_inputs=False)
    assert audit.summary["options"] == idn_audit.check(DUMP).summary["options"]


def test_escape_reads_backslashes(tmp_path):
    dump = tmp_path / "dump.tsv"
    dump.write_text("domain\tregistrant\nكتاب.example\tA\\\\B\n", encoding="utf-8")
    for escape, registrant in [("quote", "A\\\\B"), ("backslash", "A\\B")]:
        assert rows(idn_audit.check(dump, escape=escape).labels)[0]["registrant"] == registrant


@pytest.mark.parametrize("form", [Path, str, lambda name: [name], lambda name: (Path(name), "note")])
def test_ignore_skips_a_file(form, tmp_path):
    pl.DataFrame(PAIR | {"note": ["a", "b"]}).write_csv(tmp_path / "dump.csv")
    (tmp_path / "old.csv").write_text("domain,registrant\nبيت.example,C\n", encoding="utf-8")
    assert len(idn_audit.check(tmp_path).labels) == 3
    assert len(idn_audit.check(tmp_path, ignore=form("old.csv")).labels) == 2


@pytest.mark.parametrize(
    "skip", ["missing-activated-variant", ["missing-activated-variant", "orphan-variant"]]
)
def test_skip_turns_checks_off(skip):
    def codes(**options):
        return {row["code"] for row in rows(idn_audit.check(DUMP, **options).findings)}

    assert codes() - codes(skip=skip) == ({skip} if isinstance(skip, str) else set(skip))


@pytest.fixture
def incomplete():
    """A frame with an IDN in a column that has no role."""
    return pl.DataFrame(PAIR | {"variants": ["بيت.example", None]})


def test_activations_refuses_an_incomplete_input_with_hints(incomplete):
    with pytest.raises(idn_audit.Error, match="incomplete") as raised:
        idn_audit.activations(incomplete)
    assert (raised.value.kind, raised.value.hints[0]) == ("input", "--ignore variants")
    assert len(idn_audit.activations(incomplete, ignore="variants")) == 0


@pytest.mark.parametrize(
    "call",
    [
        idn_audit.check,
        lambda frame: idn_audit.migrate(frame, "bazaar-2012"),
        lambda frame: idn_audit.available(frame, "قلم.example"),
    ],
    ids=["check", "migrate", "available"],
)
def test_the_warning_of_an_incomplete_input_has_the_first_hint(call, incomplete):
    with pytest.warns(idn_audit.IncompleteWarning, match="; try: --ignore variants$"):
        call(incomplete)


@pytest.mark.parametrize("column", [list, pd.Series, pl.Series, pa.array])
def test_available_refuses_a_missing_name(column):
    with pytest.raises(idn_audit.Error, match="name 2 of those asked for is missing") as raised:
        idn_audit.available(DUMP, column(["زرافة", None]))
    assert raised.value.kind == "input"
