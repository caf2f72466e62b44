"""Remakes registry.parquet and registry.zone from registry.csv."""

from pathlib import Path

import polars as pl

HEAD = """\
; An invented registry. Made from registry.csv by remake.py.
$ORIGIN example.
$TTL 1d
@ IN SOA a.nic hostmaster.nic ( 2026010100 1h 15m 1w 1d )
  IN NS  a.nic
a.nic IN A 192.0.2.1
"""


def main() -> None:
    folder = Path(__file__).parent
    dump = pl.read_csv(folder / "registry.csv", try_parse_dates=True)
    dump = dump.with_columns(pl.col("name_servers").str.split(" "))
    dump.drop("u_label").write_parquet(folder / "registry.parquet")

    lines = []
    for row in dump.sort("domain", "created").iter_rows(named=True):
        first, second = row["name_servers"]
        comment = f" ; {row['u_label']}" if row["u_label"] else ""
        lines.append(f"{row['domain'].removesuffix('.example')} IN NS {first}.{comment}\n  IN NS {second}.\n")
    (folder / "registry.zone").write_text(HEAD + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
