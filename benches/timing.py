"""Times whole processes that take turns, and prints a table of their figures and targets as Markdown."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Target:
    """The most time, relative to a table's first job, the most memory, and the largest report."""

    ratio: float | None
    megabytes: int | None = None
    report_bytes: int | None = None

    def verdict(self, ratio: float, megabytes: float, report_bytes: int) -> str:
        limits = [
            (ratio, self.ratio, f"{self.ratio}"),
            (megabytes, self.megabytes, f"{self.megabytes} MB"),
            (report_bytes, self.report_bytes, f"a report of {(self.report_bytes or 0) / 1e6:,.0f} MB"),
        ]
        given = [(value <= limit, text) for value, limit, text in limits if limit is not None]
        verdict = "met" if all(is_met for is_met, _ in given) else "MISSED"
        return f"{', '.join(text for _, text in given)}: {verdict}"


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

    def run(self, in_processor_time: bool = False) -> None:
        with tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            process = subprocess.Popen(
                self.command, stdout=subprocess.DEVNULL, stderr=errors, env=os.environ | self.environment
            )
            _, status, usage = os.wait4(process.pid, 0)
            elapsed = time.perf_counter() - start
            self.seconds.append(usage.ru_utime + usage.ru_stime if in_processor_time else elapsed)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != self.exit_code:
                errors.seek(0)
                sys.exit(f"{self.title} exited with {process.returncode}:\n{errors.read().decode()}")
        self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))


def take_turns(jobs: list[Job], runs: int, output: Path, in_processor_time: bool) -> None:
    """Runs each job once more than `runs`, as the first round only warms the page cache."""
    for _ in range(1 + runs):
        for job in jobs:
            output.mkdir(exist_ok=True)
            job.run(in_processor_time)
            job.output_bytes = sum(file.stat().st_size for file in output.rglob("*"))
            shutil.rmtree(output)
            os.sync()


def print_table(jobs: list[Job], yardsticks: int) -> None:
    """Each ratio is to the sum of the first jobs' times; `yardsticks` says how many of them."""
    yardstick = sum(statistics.median(job.seconds[1:]) for job in jobs[:yardsticks])
    print(
        "| Command | Seconds | Range | Ratio | Peak MB | Output MB | Target |\n|---|--:|--:|--:|--:|--:|---|"
    )
    for job in jobs:
        times = job.seconds[1:]
        median = statistics.median(times)
        ratio = median / yardstick
        spread = f"{min(times):.2f}–{max(times):.2f}"
        megabytes = job.peak_bytes / 1e6
        verdict = job.target.verdict(ratio, megabytes, job.output_bytes) if job.target else ""
        sizes = f"{megabytes:,.0f} | {job.output_bytes / 1e6:,.0f}"
        print(f"| {job.title} | {median:.2f} | {spread} | {ratio:.2f} | {sizes} | {verdict} |")
    sys.stdout.flush()
