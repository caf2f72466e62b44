"""Writes the loads that are shaped like a registry's real data: `exports.py KIND PLAIN OUT`.

PLAIN is a CSV of four columns: domain, registrant, registrar and created. Each load has its names, or as many.
"""

import csv
import json
import random
import sys
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

Row = dict[str, str]

GIVEN_NAMES = ["محمد", "أحمد", "فاطمة", "خالد", "نورة", "عبدالله", "مريم", "يوسف", "سارة", "عمر", "ليلى"]
FAMILIES = ["العتيبي", "الحربي", "القحطاني", "الشمري", "المصري", "النجار", "الخطيب", "الحداد", "الزهراني"]
TRADES = ["للتجارة", "للمقاولات", "للاتصالات", "للنقل", "للأغذية", "للاستشارات", "للتطوير العقاري"]
CITIES = ["الرياض", "جدة", "القاهرة", "عمان", "دبي", "الدوحة", "تونس"]
NOTES = ["", "", "", "renewed by phone, invoice sent", "تم التحقق من السجل التجاري", 'see ticket "transfer"']
# Each letter of a label with these spellings makes one cluster of up to 524,288 names. A teh marbuta permits
# a heh, so the candidates for primary differ in how many members they permit.
SPELLINGS = ["ب", *["ةه"] * 9, "ل", *["اأإآ"] * 5]
SMALL_FILES = 1000
REGISTRARS = 2000


def holder_number(row: Row) -> int:
    return zlib.crc32(row["registrant"].encode())


def company(row: Row) -> str:
    number = holder_number(row)
    return f"شركة {FAMILIES[number % 9]} {TRADES[number % 7]} {number % 99991}"


def widened(line: int, row: Row) -> Row:
    """The row with the 14 further columns that an export of a registry's database has."""
    number = holder_number(row)
    return {
        "domain": row["domain"],
        "roid": f"D{line}-EXAMPLE",
        "status": "ok",
        "registrant": row["registrant"],
        "contact_name": f"{GIVEN_NAMES[number % 11]} {GIVEN_NAMES[number // 11 % 11]} {FAMILIES[number % 9]}",
        "street": f"{number % 900 + 1} شارع الملك {GIVEN_NAMES[number % 11]}, مبنى {number % 40}",
        "city": CITIES[number % 7],
        "postal_code": str(10000 + number % 90000),
        "country": "SA",
        "email": f"user{number}@mail.test",
        "phone": f"+966.5{number % 10**8:08}",
        "registrar": row["registrar"],
        "created": row["created"],
        "updated": f"2025-{line % 12 + 1:02}-{line % 28 + 1:02}T08:00:00Z",
        "expires": f"2027-{line % 12 + 1:02}-{line % 28 + 1:02}T00:00:00Z",
        "auto_renew": "true" if line % 3 else "false",
        "website": f"https://www.shop{number}.test/ar",
        "notes": NOTES[line % len(NOTES)],
    }


def cluster(start: int, count: int) -> list[Row]:
    """Some spellings of one label, with holders and no dates. Other ranges give other spellings."""
    rng, labels = random.Random(1), dict[str, None]()
    while len(labels) < start + count:
        labels["".join(map(rng.choice, SPELLINGS))] = None
    names = [f"xn--{label.encode('punycode').decode()}.example" for label in list(labels)[start:]]
    return [
        {"domain": name, "registrant": f"C{line // 3}", "registrar": f"R{line // 3 % 200}"}
        for line, name in enumerate(names, start)
    ]


def write_csv(rows: list[Row], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_json_lines(rows: Iterable[Row], path: Path) -> None:
    path.write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), encoding="utf-8")


def write_small_files(rows: list[Row], folder: Path) -> None:
    folder.mkdir()
    for number in range(SMALL_FILES):
        write_csv(rows[number::SMALL_FILES], folder / f"{number:04}.csv")


def wide(rows: list[Row]) -> list[Row]:
    return [widened(line, row) for line, row in enumerate(rows)]


KINDS: dict[str, Callable[[list[Row], Path], None]] = {
    "wide.csv": lambda rows, out: write_csv(wide(rows), out),
    "wide.jsonl": lambda rows, out: write_json_lines(wide(rows), out),
    "companies.csv": lambda rows, out: write_csv([row | {"registrant": company(row)} for row in rows], out),
    "small-files": write_small_files,
    "registrars.csv": lambda rows, out: write_csv(
        [row | {"registrar": f"R{holder_number(row) % REGISTRARS}"} for row in rows], out
    ),
    "cluster.csv": lambda rows, out: write_csv(cluster(0, len(rows)), out),
    "small-cluster.csv": lambda _, out: write_csv(cluster(0, 1000), out),
    "questions.csv": lambda _, out: write_csv(cluster(1000, 1000), out),
    "rivals.csv": lambda _, out: write_csv(cluster(1000, 4000), out),
}

if __name__ == "__main__":
    kind, plain, out = sys.argv[1:]
    with Path(plain).open(encoding="utf-8", newline="") as source:
        KINDS[kind](list(csv.DictReader(source)), Path(out))
