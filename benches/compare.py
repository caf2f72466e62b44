"""Runs idn-audit beside its peers, and prints times, peak memory and ratios as Markdown.

Each figure is the median of whole processes that take turns, after one round to warm the page cache.
It needs wc and gzip, and uses rg and the Python packages duckdb and rapidgzip where they are installed.
"""

import argparse
import importlib.util
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
PROFILES = ["bazaar-2012", "sap-2012", "saudinic-2010", "icann-ar-2021"]
SORT_AND_REWRITE = (
    "import duckdb, sys; duckdb.read_parquet(sys.argv[1]).order('domain').write_parquet(sys.argv[2])"
)
# lgr-core would take over an hour for the whole dense load.
LGR_CORE_NAMES = 10_000
POLICY_TABLES = {"Latn": "und-Latn-full-variant-set.xml", "Cyrl": "und-Cyrl-full-variant-set.xml"}
APPLICATIONS = 100_000
SPARSE_MEGABYTES = 256
DENSE_MEGABYTES = 512
# For each name of the dense dump.
REPORT_BYTES = 110


@dataclass
class Target:
    """The most time, relative to a table's first job, the most memory, and the largest report."""

    ratio: float
    megabytes: int | None = None
    report_bytes: int | None = None

    def verdict(self, ratio: float, megabytes: float, report_bytes: int) -> str:
        limits = [(ratio, self.ratio), (megabytes, self.megabytes), (report_bytes, self.report_bytes)]
        is_met = all(limit is None or value <= limit for value, limit in limits)
        memory = f", {self.megabytes} MB" if self.megabytes else ""
        report = f", a report of {self.report_bytes / 1e6:,.0f} MB" if self.report_bytes else ""
        return f"{self.ratio}{memory}{report}: {'met' if is_met else 'MISSED'}"


@dataclass
class Job:
    title: str
    command: list[str | Path]
    exit_code: int = 0
    environment: dict[str, str] = field(default_factory=dict)
    seconds: list[float] = field(default_factory=list)
    peak_bytes: int = 0
    output_bytes: int = 0
    target: Target | None = None

    def run(self) -> None:
        with tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            process = subprocess.Popen(
                self.command, stdout=subprocess.DEVNULL, stderr=errors, env=os.environ | self.environment
            )
            _, status, usage = os.wait4(process.pid, 0)
            self.seconds.append(time.perf_counter() - start)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != self.exit_code:
                errors.seek(0)
                sys.exit(f"{self.title} exited with {process.returncode}:\n{errors.read().decode()}")
        self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.folder: Path = options.folder
        self.output = self.folder / "output"
        self.binary: Path = options.binaries / "idn-audit"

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

    def compare(self, title: str, file: Path, jobs: list[Job]) -> None:
        """Prints one table, with times relative to the first job's."""
        for _ in range(1 + self.options.runs):
            for job in jobs:
                self.output.mkdir(exist_ok=True)
                job.run()
                job.output_bytes = sum(file.stat().st_size for file in self.output.rglob("*"))
                shutil.rmtree(self.output)
                os.sync()
        print(f"\n{title}, {file.stat().st_size / 1e6:,.0f} MB\n")
        print(
            "| Command | Seconds | Range | Ratio | Peak MB | Output MB | Target |\n|---|--:|--:|--:|--:|--:|---|"
        )
        for job in jobs:
            times = job.seconds[1:]
            median = statistics.median(times)
            ratio = median / statistics.median(jobs[0].seconds[1:])
            spread = f"{min(times):.2f}–{max(times):.2f}"
            megabytes = job.peak_bytes / 1e6
            verdict = job.target.verdict(ratio, megabytes, job.output_bytes) if job.target else ""
            sizes = f"{megabytes:,.0f} | {job.output_bytes / 1e6:,.0f}"
            print(f"| {job.title} | {median:.2f} | {spread} | {ratio:.2f} | {sizes} | {verdict} |")
        sys.stdout.flush()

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
            jobs[0].target = Target(1.4, DENSE_MEGABYTES, REPORT_BYTES * self.options.dense)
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
    with_targets = ["sparse", "no-mmap", "gzip", "policy", "dense", "deposit", "migrate", "questions"]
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
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path, default=RELEASE.parent / "loads", help="for the loads (10 GB)")
    parser.add_argument("--binaries", type=Path, help="a finished build's folder, in place of building")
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
    if not options.binaries:
        build = "cargo build --release --locked --no-default-features --bins --example generate"
        subprocess.run(build.split(), cwd=ROOT, check=True)
        options.binaries = RELEASE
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
    if "deposit" in options.only:
        bench.deposit()
    if "migrate" in options.only:
        bench.migrate()
    if "questions" in options.only:
        bench.questions()
    if "scale" in options.only:
        bench.scale()
    if "paths" in options.only:
        bench.dense(with_other_paths=True)
    if options.lgr_core:
        bench.lgr_core()


if __name__ == "__main__":
    main()
