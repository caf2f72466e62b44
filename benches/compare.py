"""Runs idn-audit beside its peers, and prints times, peak memory and ratios as Markdown.

Each figure is the median of whole processes that take turns, after one round to warm the page cache.
It needs wc and gzip, and uses rg and the Python packages duckdb and rapidgzip where they are installed.
"""

import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from timing import Job, Target, print_table, take_turns

ROOT = Path(__file__).resolve().parents[1]
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
PROFILES = ["bazaar-2012", "sap-2012", "saudinic-2010", "icann-ar-2021"]
SORT_AND_REWRITE = (
    "import duckdb, sys; duckdb.read_parquet(sys.argv[1]).order('domain').write_parquet(sys.argv[2])"
)
TO_CSV = "import duckdb, sys; duckdb.read_parquet(sys.argv[1]).write_csv(sys.argv[2])"
TO_PARQUET = "import duckdb, sys; duckdb.read_csv(sys.argv[1]).write_parquet(sys.argv[2])"
# lgr-core would take over an hour for the whole dense load.
LGR_CORE_NAMES = 10_000
POLICY_TABLES = {"Latn": "und-Latn-full-variant-set.xml", "Cyrl": "und-Cyrl-full-variant-set.xml"}
APPLICATIONS = 100_000
SPARSE_MEGABYTES = 256
DENSE_MEGABYTES = 512
EXPORT_MEGABYTES = 256
EXPORT_NAMES = 200_000
MONTHS = 12
# For each name of the dense dump.
REPORT_BYTES = 110


def build(*targets: str) -> None:
    subprocess.run(["cargo", "build", "--release", "--locked", *targets], cwd=ROOT, check=True)


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.folder: Path = options.folder
        self.output = self.folder / "output"
        self.binary: Path = options.binary or options.binaries / "idn-audit"

    def load(self, kind: str, names: int) -> Path:
        """A generated file, which later runs use again."""
        path, partial = self.folder / f"{kind}-{names}", self.folder / "partial"
        if not path.exists():
            print(f"making {path}", file=sys.stderr)
            if kind == "gzip":
                zone = self.load("sparse", names)
                with partial.open("wb") as packed:
                    subprocess.run(["gzip", "-c", zone], stdout=packed, check=True)
            else:
                generate = self.options.binaries / "examples/generate"
                if not generate.exists():
                    build("--no-default-features", "--example", "generate")
                subprocess.run([generate, kind, str(names), partial], check=True)
            partial.rename(path)
            os.sync()
        return path

    def ours(self, title: str, *arguments: str | Path, target: Target | None = None) -> Job:
        command = [self.binary, *arguments, "-o", self.output / "report"]
        return Job(f"idn-audit {title}", command, exit_code=1, target=target)

    def policy_file(self) -> Path | None:
        """A policy of an Arabic table and ICANN's Latin and Cyrillic ones, if those are at hand."""
        tables = {name: self.options.lgr_sets.resolve() / file for name, file in POLICY_TABLES.items()}
        if not all(table.exists() for table in tables.values()):
            print("the policy is left out; --lgr-sets adds it", file=sys.stderr)
            return None
        profiles = {"ar": PROFILES[-1], **tables}
        sections = [f"[[table]]\nid = '{name}'\nprofile = '{table}'\n" for name, table in profiles.items()]
        path = self.folder / "policy.toml"
        path.write_text("\n".join(sections), encoding="utf-8")
        return path

    def compare(
        self, title: str, file: Path, jobs: list[Job], yardsticks: int = 1, in_processor_time: bool = False
    ) -> None:
        """Prints one table, with times relative to the first job's, or to the sum of the first few."""
        take_turns(jobs, self.options.runs, self.output, in_processor_time)
        print(f"\n{title}, {file.stat().st_size / 1e6:,.0f} MB\n")
        print_table(jobs, yardsticks)

    def report(self, name: str, dump: Path) -> Path:
        """A report to start from. It is made anew, as another build may have written the last one."""
        folder = self.folder / "reports" / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(parents=True, exist_ok=True)
        Job(f"the report {name}", [self.binary, "check", dump, "-o", folder], exit_code=1).run()
        return folder

    def zone(self, kind: str, title: str) -> None:
        zone = self.load(kind, self.options.sparse)
        target = Target(1.4, SPARSE_MEGABYTES) if kind == "sparse" else None
        jobs = [Job("wc -l", ["wc", "-l", zone]), self.ours("check", "check", zone, target=target)]
        if shutil.which("rg"):
            jobs.append(Job("rg -c xn--", ["rg", "-c", "xn--", zone]))
        if self.options.simdzone:
            jobs.append(Job("simdzone parse", [self.options.simdzone, "parse", zone]))
        self.compare(f"{title} of {self.options.sparse:,} names", zone, jobs)

    def no_mmap(self) -> None:
        zone = self.load("sparse", self.options.sparse)
        read = self.ours("check --no-mmap", "check", zone, "--no-mmap", target=Target(1.2, SPARSE_MEGABYTES))
        jobs = [self.ours("check", "check", zone), read]
        self.compare(f"Sparse zone of {self.options.sparse:,} names, mapped and read", zone, jobs)

    def dense_dump(self) -> Path:
        given: Path | None = self.options.dense_file
        return given or self.load("dense", self.options.dense)

    def baseline(self) -> None:
        dump = self.dense_dump()
        arguments: list[str | Path] = ["check", dump, "--baseline", self.report("dense", dump)]
        monthly = self.ours("check --baseline", *arguments, target=Target(1.25, DENSE_MEGABYTES))
        monthly.exit_code = 0
        self.compare(
            "The dense dump against an unchanged baseline", dump, [self.ours("check", "check", dump), monthly]
        )

    def migrate(self) -> None:
        dump, old, new = self.dense_dump(), PROFILES[0], PROFILES[-1]
        jobs = [
            self.ours("check, both profiles", "check", dump, "-p", old, "-p", new),
            self.ours("migrate", "migrate", dump, "--from", old, target=Target(1.4, DENSE_MEGABYTES)),
        ]
        self.compare("Migration of the dense dump", dump, jobs)

    def questions(self) -> None:
        dump, names = self.dense_dump(), self.folder / "applications.csv"
        jobs, target = [self.ours("check", "check", dump)], Target(1.5, DENSE_MEGABYTES)
        if importlib.util.find_spec("duckdb"):
            make: list[str | Path] = [sys.executable, ROOT / "benches/applications.py"]
            subprocess.run([*make, dump, str(APPLICATIONS), names], check=True)
            command: list[str | Path] = [self.binary, "available", dump, "--names", names, "--output=csv"]
            jobs.append(Job(f"idn-audit available, {APPLICATIONS:,} names", command, 1, target=target))
        else:
            print("`available` is left out; `pip install duckdb` adds it", file=sys.stderr)
        command = [self.binary, "activations", dump, "--output=csv"]
        jobs.append(Job("idn-audit activations", command, target=target))
        self.compare("Questions to the dense dump", dump, jobs)

    def gzip(self) -> None:
        packed = self.load("gzip", self.options.sparse)
        jobs = [
            Job("gzip -dc", ["gzip", "-dc", packed]),
            self.ours("check", "check", packed, target=Target(0.45, SPARSE_MEGABYTES)),
        ]
        if rapidgzip := shutil.which("rapidgzip", path=Path(sys.executable).parent) or shutil.which(
            "rapidgzip"
        ):
            # It would write nothing at all to /dev/null, so it counts the lines instead.
            jobs.append(Job("rapidgzip --count-lines", [rapidgzip, "--count-lines", packed]))
        else:
            print("rapidgzip is left out; `pip install rapidgzip` adds it", file=sys.stderr)
        self.compare(f"Gzipped sparse zone of {self.options.sparse:,} names", packed, jobs)

    def policy(self) -> None:
        if policy := self.policy_file():
            zone = self.load("sparse-alike", self.options.sparse)
            under_policy = self.ours(
                "check, policy", "check", zone, "-p", policy, target=Target(3, SPARSE_MEGABYTES)
            )
            jobs = [self.ours("check, one table", "check", zone), under_policy]
            self.compare(f"Sparse zone of {self.options.sparse:,} names, with look-alikes", zone, jobs)

    def deposit(self) -> None:
        dump, deposit = (self.load(kind, self.options.dense) for kind in ["dense", "dense-deposit"])
        from_xml = self.ours("check, from XML", "check", deposit, target=Target(1.8, DENSE_MEGABYTES))
        jobs = [self.ours("check, from Parquet", "check", dump), from_xml]
        self.compare(f"Deposit of {self.options.dense:,} names", deposit, jobs)

    def chain(self) -> None:
        full, diffs = (self.load(kind, self.options.dense) for kind in ["dense-deposit", "dense-diffs"])
        week = self.ours("check, with six DIFFs", "check", full, diffs, target=Target(1.2))
        jobs = [self.ours("check, the FULL", "check", full), week]
        self.compare(f"A week of deposits of {self.options.dense:,} names", full, jobs)

    def reconcile(self) -> None:
        zone = self.load("dense-zone", self.options.dense)
        for kind, title in [("dense", "the dump"), ("dense-deposit", "the deposit")]:
            records = self.load(kind, self.options.dense)
            jobs = [
                self.ours("check, the zone", "check", zone),
                self.ours(f"check, {title}", "check", records),
                self.ours("check, both", "check", zone, records, target=Target(1.1)),
            ]
            self.compare(f"The dense zone with {title}, against the sum of their audits", zone, jobs, 2)

    def export(self, kind: str) -> Path:
        """A load that `exports.py` makes of the plain export, or that export itself."""
        given: Path | None = self.options.export_file
        # Another file of names has loads of its own.
        folder = self.folder / (f"exports-{given.stem}-{given.stat().st_size}" if given else "exports")
        path, partial = folder / kind, folder / "partial"
        if path.exists():
            return path
        folder.mkdir(exist_ok=True)
        print(f"making {path}", file=sys.stderr)
        if kind == "wide.parquet":
            subprocess.run([sys.executable, "-c", TO_PARQUET, self.export("wide.csv"), partial], check=True)
        elif kind != "plain.csv":
            make: list[str | Path] = [sys.executable, ROOT / "benches/exports.py"]
            subprocess.run([*make, kind, self.export("plain.csv"), partial], check=True)
        elif given and given.suffix == ".parquet":
            subprocess.run([sys.executable, "-c", TO_CSV, given, partial], check=True)
        else:
            shutil.copy(given or self.load("dense-csv", EXPORT_NAMES), partial)
        return partial.rename(path)

    def exports(self) -> None:
        """A registry's real data and daily work, each beside a check of the plain export."""

        def job(title: str, ratio: float | None, *arguments: str | Path, exit_code: int = 0) -> Job:
            return Job(title, [self.binary, *arguments], exit_code, target=Target(ratio, EXPORT_MEGABYTES))

        def check(title: str, ratio: float | None, kind: str) -> Job:
            return job(title, ratio, "check", self.export(kind), "-o", self.output / "report", exit_code=1)

        def available(title: str, ratio: float | None, kind: str) -> Job:
            dump, names = self.export("small-cluster.csv"), self.export(kind)
            return job(title, ratio, "available", dump, "--names", names, "--output=csv", exit_code=1)

        def notices(title: str, ratio: float, kind: str) -> Job:
            return job(
                title, ratio, "notices", self.report(kind, self.export(kind)), "-o", self.output / "notices"
            )

        plain = self.export("plain.csv")
        jobs = [
            check("Four columns of CSV", None, "plain.csv"),
            available("1,000 names asked of a cluster of 1,000", 1, "questions.csv"),
            available("4,000 names that are each other's rivals", None, "rivals.csv"),
            check("One cluster, with no dates", 4, "cluster.csv"),
            notices("Its notices", 4, "cluster.csv"),
            check("18 keys of JSON Lines", 4, "wide.jsonl"),
            check("18 columns of CSV", 2.5, "wide.csv"),
            check("Arabic company names as the registrant", 1.4, "companies.csv"),
            check("1,000 small CSV files", 2, "small-files"),
            notices("Notices for 2,000 registrars", 2, "registrars.csv"),
        ]
        if importlib.util.find_spec("duckdb"):
            jobs.insert(7, check("18 columns of Parquet", 2.5, "wide.parquet"))
        else:
            print("Parquet is left out; `pip install duckdb` adds it", file=sys.stderr)
        months = [self.report(f"year/{month:02}", plain) for month in range(MONTHS)]
        year = months[0].parent
        first_rows: list[str | Path] = ["query", year, "--sql", "SELECT * FROM labels LIMIT 5"]
        trial = subprocess.run([self.binary, *first_rows], capture_output=True, check=False)
        if b"lacks the feature" in trial.stderr:
            print("`query` is left out; a build with default features adds it", file=sys.stderr)
        else:
            jobs.append(job(f"`query trend` over {MONTHS} reports", 1, "query", year, "trend"))
            jobs.append(job("Their first five labels", 1, *first_rows))
        self.compare("Processor time beside a plain export", plain, jobs, in_processor_time=True)

    def scale(self) -> None:
        """Each load beside a tenth of it."""
        sizes = {
            "sparse": self.options.sparse,
            "dense": self.options.dense,
            "dense-deposit": self.options.dense,
        }
        if policy := self.policy_file():
            sizes["sparse-alike"] = self.options.sparse
        for kind, names in sizes.items():
            options: list[str | Path] = ["-p", policy] if policy and kind == "sparse-alike" else []
            jobs = [
                self.ours(f"check, {size:,} names", "check", self.load(kind, size), *options)
                for size in [names // 10, names]
            ]
            self.compare(f"Growth of the load {kind}", self.load(kind, names), jobs)

    def dense(self, with_other_paths: bool) -> None:
        dump = self.dense_dump()
        jobs = [self.ours("check", "check", dump)]
        if with_other_paths:
            jobs += [
                self.ours("check, from CSV", "check", self.load("dense-csv", self.options.dense)),
                self.ours("check --csv", "check", dump, "--csv"),
                self.ours("check, four profiles", "check", dump, *[f"-p{name}" for name in PROFILES]),
            ]
        elif importlib.util.find_spec("duckdb"):
            command: list[str | Path] = [sys.executable, "-c", SORT_AND_REWRITE, dump, self.output / "sorted"]
            jobs[0].target = Target(1.3, DENSE_MEGABYTES, REPORT_BYTES * self.options.dense)
            jobs.insert(0, Job("DuckDB sort and rewrite", command))
        else:
            print("DuckDB is left out; `pip install duckdb` adds it", file=sys.stderr)
        self.compare(f"Dense dump of {self.options.dense:,} names", dump, jobs)

    def lgr_core(self) -> None:
        rows = self.load("dense-csv", LGR_CORE_NAMES).read_text(encoding="utf-8").splitlines()[1:]
        labels, table, copy = self.folder / "labels.txt", self.folder / "lgr.xml", self.options.lgr_core
        labels.write_text("".join(row.split(".")[0] + "\n" for row in rows), encoding="utf-8")
        table.write_bytes(subprocess.check_output([self.binary, "profile", "export", PROFILES[-1]]))
        annotate = [sys.executable, copy / "tools/lgr_annotate.py", "--quiet", "--libs", self.options.icu]
        annotate += ["-x", table, "-o", self.output / "annotated.txt", labels]
        theirs = Job("lgr-core annotate", annotate, environment={"PYTHONPATH": str(copy)})
        self.compare(
            f"List of {LGR_CORE_NAMES:,} labels", labels, [self.ours("check", "check", labels), theirs]
        )


def main() -> None:
    with_targets = ["sparse", "no-mmap", "gzip", "policy", "dense", "baseline", "deposit", "chain"]
    with_targets += ["reconcile", "migrate", "questions", "exports"]
    loads = [*with_targets, "bind", "paths", "scale"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=loads, default=with_targets, help="the loads to run")
    parser.add_argument("--sparse", type=int, default=20_000_000, metavar="NAMES", help="size of the zones")
    parser.add_argument("--dense", type=int, default=2_000_000, metavar="NAMES", help="size of the dumps")
    parser.add_argument(
        "--dense-file",
        type=Path,
        metavar="FILE",
        help="a Parquet dump of that size, in place of the generated one",
    )
    parser.add_argument(
        "--export-file",
        type=Path,
        metavar="FILE",
        help=f"a CSV or Parquet dump of {EXPORT_NAMES:,} names in four columns, in place of the generated one",
    )
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path, default=RELEASE.parent / "loads", help="for the loads (10 GB)")
    parser.add_argument("--binaries", type=Path, help="a finished build's folder, in place of building")
    parser.add_argument("--binary", type=Path, metavar="FILE", help="a built idn-audit, in place of building")
    parser.add_argument(
        "--lgr-sets",
        type=Path,
        default=Path(os.environ.get("IDN_AUDIT_CORPUS", ROOT.parent / "shared/corpus")) / "lgr-sets",
        metavar="DIR",
        help=f"a folder with ICANN's {' and '.join(POLICY_TABLES.values())}",
    )
    parser.add_argument("--simdzone", type=Path, metavar="FILE", help="simdzone's built zone-bench")
    parser.add_argument(
        "--lgr-core", type=Path, metavar="DIR", help="a copy of lgr-core that this Python runs"
    )
    parser.add_argument("--icu", metavar="LIBS", help="for lgr-core: LIBICUUC#LIBICUI18N#VERSION")
    options = parser.parse_args()
    if options.lgr_core and not options.icu:
        parser.error("--lgr-core needs --icu")
    if not options.binaries and not options.binary:
        # Only `query` needs Polars, which is most of the build.
        features = [] if "exports" in options.only else ["--no-default-features"]
        build(*features, "--bins", "--example", "generate")
    options.binaries = options.binaries or RELEASE
    options.folder.mkdir(parents=True, exist_ok=True)

    bench = Bench(options)
    if "sparse" in options.only:
        bench.zone("sparse", "Sparse zone")
    if "no-mmap" in options.only:
        bench.no_mmap()
    if "bind" in options.only:
        bench.zone("bind", "BIND-style zone")
    if "gzip" in options.only:
        bench.gzip()
    if "policy" in options.only:
        bench.policy()
    if "dense" in options.only:
        bench.dense(with_other_paths=False)
    if "baseline" in options.only:
        bench.baseline()
    if "deposit" in options.only:
        bench.deposit()
    if "chain" in options.only:
        bench.chain()
    if "reconcile" in options.only:
        bench.reconcile()
    if "migrate" in options.only:
        bench.migrate()
    if "questions" in options.only:
        bench.questions()
    if "exports" in options.only:
        bench.exports()
    if "scale" in options.only:
        bench.scale()
    if "paths" in options.only:
        bench.dense(with_other_paths=True)
    if options.lgr_core:
        bench.lgr_core()


if __name__ == "__main__":
    main()
