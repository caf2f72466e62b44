"""Drives report.html in Chromium, which CHROMIUM names or PATH has."""

import csv
import json
import os
import shutil
from io import BytesIO

import pytest
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

HOSTILE = "<img src=x onerror=alert(1)></script>"


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert path, "install Chromium, or set CHROMIUM to its path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def show(browser):
    """Opens a report, and fails the test on a script error, a dialog or a request for another file."""
    page, troubles = browser.new_page(), []
    page.on("pageerror", troubles.append)
    page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.endswith(".html") or troubles.append(request.url))

    def show(folder, name="report"):
        page.goto((folder / f"{name}.html").as_uri())
        return page

    yield show
    page.close()
    assert troubles == []


def shown_findings(page):
    return page.locator("#findings tbody tr:visible")


@pytest.mark.parametrize("typed", ["کتاب.example", "XN--MGBCE12C", " \u200fکتاب.example. "])
def test_search_takes_either_form_of_a_name(typed, show, migration):
    page = show(migration)
    page.get_by_label("Search").fill(typed)
    expect(shown_findings(page).locator(".name code")).to_have_text(["xn--mgbce12c.example"] * 2)
    expect(page.locator(".cluster:visible")).to_have_count(2)
    expect(page.locator("#findings output")).to_contain_text("2 of")


def test_filters_combine(show, migration):
    page = show(migration)
    everything = shown_findings(page).count()
    choices = {"profile": "icann-ar-2021", "code": "variant-conflict", "state": "new"}
    counts = []
    for field, value in (choices | {"registrar": "Qalam Registrar"}).items():
        page.locator(f"[data-filter={field}]").select_option(value)
        values = shown_findings(page).evaluate_all(f"rows => rows.map(row => row.dataset.{field})")
        assert set(values) == {value}
        counts.append(len(values))
    assert everything > counts[0] > counts[1] > counts[2] > counts[3]


def test_marks_leave_the_letters_joined(show, migration):
    # Unjoined letters take other forms, and so another width.
    widths = (
        show(migration)
        .locator(".cluster .label:has(mark):not(:has(.badge))")
        .evaluate_all(
            """labels => labels.map(label => {
            const marked = label.getBoundingClientRect().width;
            label.textContent = label.textContent;
            return [marked, label.getBoundingClientRect().width];
        })"""
        )
    )
    assert len(widths) > 20
    assert [marked for marked, _ in widths] == pytest.approx([plain for _, plain in widths], abs=0.5)


def test_a_narrow_screen_needs_no_scrolling_sideways(show, migration):
    page = show(migration)
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    # Cells are stacked, and each gets the whole width.
    assert (
        page.locator(".filtered td").evaluate_all("cells => Math.min(...cells.map(cell => cell.offsetWidth))")
        > 300
    )


def test_a_migrations_names_are_filtered_by_change(show, migration):
    page = show(migration)
    changes = page.locator("#changes tbody tr:visible .tag")
    assert len(set(changes.all_inner_texts())) > 2
    page.locator("[data-filter=change]").select_option("breaks")
    breaks = json.loads((migration / "summary.json").read_text())["migration"]["changes"]["breaks"]
    expect(changes).to_have_text(["breaks"] * breaks)


# The words that lie on two lines, or past the edge. A word of prose may end at its hyphen.
SPLIT_WORDS = """() => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), split = [];
    while (walker.nextNode()) {
        for (const word of walker.currentNode.data.matchAll(/xn--\\S+|[^\\s/-]+/g)) {
            const range = new Range();
            range.setStart(walker.currentNode, word.index);
            range.setEnd(walker.currentNode, word.index + word[0].length);
            const boxes = [...range.getClientRects()];
            if (boxes.some(box => box.top > boxes[0].top + 4 || box.right > innerWidth + 1)) split.push(word[0]);
        }
    }
    return split;
}"""


def test_print_splits_no_word(show, run, migration, tmp_path):
    long = "كتاب-المدرسة-الوطنية-للعلوم-التطبيقية"
    dump = f"domain,registrant\n{long}.ایران,A\n{long.replace('ك', 'ک')}.ایران,B\n"
    (tmp_path / "dump.csv").write_text(dump, encoding="utf-8")
    run("check", tmp_path / "dump.csv", "-o", tmp_path / "report", exits=1)
    run("notices", tmp_path / "report", "-o", tmp_path, exits=0)
    for folder, name in [(migration, "report"), (tmp_path / "report", "report"), (tmp_path, "no-registrar")]:
        page = show(folder, name)
        # A4 within its margins.
        page.set_viewport_size({"width": 688, "height": 1000})
        page.emulate_media(media="print")
        assert page.evaluate(SPLIT_WORDS) == []


def test_a_hostile_registrar_stays_text(show, run, tmp_path):
    with (tmp_path / "dump.csv").open("w", encoding="utf-8", newline="") as dump:
        csv.writer(dump).writerows([["domain", "registrar"], ["كتاب", "=1+1"], ["کتاب", HOSTILE]])
    run("check", tmp_path / "dump.csv", "-o", tmp_path / "report", exits=1)

    page = show(tmp_path / "report")
    page.locator("[data-filter=registrar]").select_option(HOSTILE)
    expect(shown_findings(page)).to_contain_text(HOSTILE)
    expect(page.locator(".cluster .holder")).to_have_text(["=1+1", HOSTILE])
    expect(page.locator("img")).to_have_count(0)


def test_an_incomplete_audit_is_announced(show, run, tmp_path):
    run("check", "sample-data/unreadable.zone", "-o", tmp_path, exits=3)
    page = show(tmp_path)
    expect(page.get_by_role("alert")).to_be_in_viewport()
    expect(page.get_by_role("alert")).to_contain_text("unreadable.zone:6")


# Each piece that has a direction of its own, with whether its characters stand from left to right.
LEFT_TO_RIGHT = """pattern => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), found = [];
    const box = (node, at) => {
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + 1);
        return range.getBoundingClientRect();
    };
    while (walker.nextNode()) {
        const node = walker.currentNode;
        for (const piece of node.data.matchAll(new RegExp(pattern, "g"))) {
            const boxes = [...piece[0]].map((_, at) => box(node, piece.index + at));
            found.push([piece[0], boxes.every((own, at) => !at || own.left > boxes[at - 1].left)]);
        }
    }
    return found;
}"""

# For each message, whether its full stop is the leftmost thing in its last line.
ENDS_AT_THE_LEFT = """messages => messages.map(message => {
    const range = new Range(), last = message.lastChild;
    range.setStart(last, last.length - 1);
    range.setEnd(last, last.length);
    return Math.abs(range.getBoundingClientRect().left - [...message.getClientRects()]
        .filter(box => box.bottom > range.getBoundingClientRect().top + 8)
        .reduce((left, box) => Math.min(left, box.left), Infinity)) < 1;
})"""


@pytest.mark.parametrize("language", ["ar", "fa"])
@pytest.mark.parametrize("media", ["screen", "print"])
def test_right_to_left_notices_keep_names_codes_and_dates_in_order(
    language, media, show, run, migration, tmp_path
):
    run("notices", migration, "-o", tmp_path, "--language", language, "--due", "2099-01-31", exits=0)
    pieces = []
    for notice in tmp_path.glob("*.html"):
        page = show(tmp_path, notice.stem)
        page.emulate_media(media=media)
        pieces += page.evaluate(LEFT_TO_RIGHT, r"xn--[a-z0-9.-]*|U\+[0-9A-F]+|\d{4}-\d\d-\d\d")
        assert set(page.locator(".message").evaluate_all(ENDS_AT_THE_LEFT)) == {True}
    assert {"2099-01-31", "U+06A9", "xn--ngbcb3hj.example", "xn--"} <= {piece for piece, _ in pieces}
    assert [piece for piece, is_in_order in pieces if not is_in_order] == []


def test_a_printed_table_repeats_its_header(show, run, tmp_path):
    (tmp_path / "list.txt").write_text("".join(f"پدر{number}\n" for number in range(60)), encoding="utf-8")
    run("check", tmp_path / "list.txt", "-o", tmp_path / "report", exits=1)
    run("notices", tmp_path / "report", "-o", tmp_path, exits=0)
    for folder, name in [(tmp_path / "report", "report"), (tmp_path, "no-registrar")]:
        texts = [sheet.extract_text() for sheet in PdfReader(BytesIO(show(folder, name).pdf())).pages]
        with_rows = [text for text in texts if "repertoire." in text]
        assert len(with_rows) > 2
        assert all("What is wrong" in text for text in with_rows)


def test_findings_are_filtered_by_zone(show, run, tmp_path):
    (tmp_path / "list.txt").write_text("پدر.example\nپسر.ایران\nplain.test\n", encoding="utf-8")
    run("check", tmp_path / "list.txt", "-o", tmp_path / "report", exits=1)
    page = show(tmp_path / "report")
    expect(page.locator(".zones tbody th")).to_have_text(["example", "test", "ایران (xn--mgba3a4f16a)"])
    page.locator("[data-filter=zone]").select_option("xn--mgba3a4f16a")
    expect(shown_findings(page).locator(".label")).to_have_text(["پسر"])


@pytest.mark.parametrize(
    ("inputs", "zone", "results"),
    [
        (
            ["sample-data/policy-registry.csv", "-p", "sample-data/policy.toml"],
            "xn--kgbechtv",
            {"passed", "failed", "partly checked", "not checked"},
        ),
        (["sample-data/registry.zone"], "example", {"failed", "not checked"}),
        (["{dump}"], "test", {"not checked"}),
    ],
)
def test_a_statement_fits_a_screen_and_has_its_checks_on_the_first_sheet(
    inputs, zone, results, show, run, tmp_path
):
    (tmp_path / "dump.csv").write_text("domain,registrant\nplain.test,A\n", encoding="utf-8")
    inputs = [argument.format(dump=tmp_path / "dump.csv") for argument in inputs]
    run("check", *inputs, "--hash-inputs", "--fail-on", "never", "-o", tmp_path / "report", exits=0)
    run("statement", tmp_path / "report", "-o", tmp_path, "--from", HOSTILE, exits=0)

    page = show(tmp_path, zone)
    expect(page.locator(".from")).to_have_text(HOSTILE)
    assert set(page.locator(".checks .tag").all_inner_texts()) >= results
    sheets = [sheet.extract_text() for sheet in PdfReader(BytesIO(page.pdf(format="A4"))).pages]
    assert len(sheets) <= 4
    assert "Zone against records" in sheets[0]
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.set_viewport_size({"width": 688, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate(SPLIT_WORDS) == []
