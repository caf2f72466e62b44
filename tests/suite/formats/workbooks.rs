//! Workbooks.

use zip::CompressionMethod::Stored;

use super::{assert_conflict, conflict_csv, replace, tar, zip};
use crate::support::{Desk, each_case, project};

/// Each sheet's name and its rows, with `|` between cells. A cell is a number after `#`, a date
/// after `@`, a formula with no result after `=`, and else text. A last row `&A1:A2` merges cells.
pub fn xlsx(sheets: &[(&str, &[&str])]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |cell: &str| match cell.split_at_checked(1) {
        Some(("#", number)) => format!("<c><v>{number}</v></c>"),
        Some(("@", day)) => format!("<c s='1'><v>{day}</v></c>"),
        Some(("=", formula)) => format!("<c><f>{formula}</f><v/></c>"),
        _ => format!("<c t='inlineStr'><is><t>{cell}</t></is></c>"),
    };
    let (mut parts, mut listed, mut relations) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        let (rows, merged) = match rows.split_last() {
            Some((last, rows)) if last.starts_with('&') => {
                (rows, format!("<mergeCells><mergeCell ref='{}'/></mergeCells>", &last[1..]))
            }
            _ => (*rows, String::new()),
        };
        let rows: Vec<String> = rows.iter().map(|row| row.split('|').map(cell).collect()).collect();
        let sheet = format!(
            "<worksheet><sheetData><row>{}</row></sheetData>{merged}</worksheet>",
            rows.join("</row><row>")
        );
        parts.push((format!("xl/worksheets/{number}.xml"), sheet));
        listed += &format!("<sheet name='{name}' sheetId='{number}' r:id='r{number}'/>");
        relations += &format!(
            "<Relationship Id='r{number}' Type='{RELATION}/worksheet' Target='worksheets/{number}.xml'/>"
        );
    }
    let root = format!("<Relationship Id='r' Type='{RELATION}/officeDocument' Target='xl/workbook.xml'/>");
    let styles = "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>";
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{relations}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{RELATION}'><sheets>{listed}</sheets></workbook>"),
        ),
        ("xl/styles.xml".into(), styles.into()),
    ]);
    zip(&parts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect::<Vec<_>>(), Stored)
}

const NAMES: [&str; 6] = [
    "Registered names, March",
    "",
    "|Domain|Registrant ID|Created|Name servers",
    "|كتاب.example|#123456789012345|@41347.5|a.test\nb.test",
    "",
    "|کتاب.example|007 \"B\"|2013-04-03",
];

#[test]
fn the_sheet_with_the_names_is_read_as_it_was_typed() {
    let desk = Desk::new();
    let contacts = ["Name|Phone", "محمد علي|#1", "فاطمة سعيد|#2"];
    let book = xlsx(&[("Cover", &["Report", "Domains|#2"]), ("Names", &NAMES), ("Contacts", &contacts)]);
    assert_conflict(&desk, desk.check(&book, &[]).tells("workbook").tells("Contacts"));
    assert_eq!(
        desk.columns("labels", &["line", "registrant", "created", "name_servers"]),
        ["6 007 \"B\" 2013-04-03T00:00:00Z []", "4 123456789012345 2013-03-14T12:00:00Z [a.test, b.test]"]
    );
    let source = &desk.summary()["inputs"][0];
    assert_eq!([&source["format"], &source["sheet"]], ["workbook", "Names"]);
    assert_conflict(&desk, desk.pipe(&["check", "-", "--format", "xlsx"], book.clone()));
    assert_conflict(&desk, desk.check(tar(&[("book.xlsx", &book)]), &[]));
}

#[test]
fn no_sheet_with_idns_is_dropped() {
    let desk = Desk::new();
    let first: (&str, &[&str]) = ("2025", &["Domain|Holder", "كتاب.example|one"]);
    assert_conflict(
        &desk,
        desk.check(xlsx(&[first, ("2026", &["Who|Holder|What", "x|two|کتاب.example"])]), &[]),
    );
    assert_eq!(desk.columns("labels", &["source"]), ["input[2026]", "input[2025]"]);
    desk.check(xlsx(&[first, ("Notes", &["We also sold کتاب.example"])]), &[]).exits(3).tells("Notes");
    desk.check(xlsx(&[first, ("Notes", &["a|b|c", "d|e|f", "g|h|i", "کتاب.example|j|k"])]), &[]).exits(3);
    desk.check(xlsx(&[("Names", &["Domain", "كتاب.example", "a.example", "=B1"])]), &[])
        .exits(3)
        .tells("input:4:");
}

#[test]
fn a_later_sheet_may_go_on_without_a_header_and_with_bare_labels() {
    let desk = Desk::new();
    let first: (&str, &[&str]) = ("1", &["Domain|Holder", "كتاب.example|one"]);
    let contacts: (&str, &[&str]) = ("Contacts", &["Id|Name", "one|علي حسن", "two|عمر سعيد"]);
    for rows in [&["کتاب.example|two"][..], &["کتاب|two"], &["Name|Holder", "کتاب|two"]] {
        assert_conflict(&desk, desk.check(xlsx(&[first, ("2", rows), contacts]), &["--origin", "example"]));
        assert_eq!(desk.table("labels").len(), 2);
    }
}

#[test]
fn a_merged_holder_holds_each_row_and_only_a_rounded_id_is_unknown() {
    let desk = Desk::new();
    let rows = ["Domain|Holder", "a.example|one", "كتاب.example", "کتاب.example|two", "&B2:B3"];
    assert_conflict(&desk, desk.check(xlsx(&[("Names", &rows)]), &[]));
    let rows = ["Domain|Holder", "كتاب.example|#1234567890123456", "کتاب.example|#1.23456789012346E+17"];
    desk.check(xlsx(&[("Names", &rows)]), &[]).exits(0);
    assert_eq!(desk.columns("labels", &["registrant"]), ["", "1234567890123456"]);
}

#[test]
fn a_damaged_workbook_is_refused() {
    let (desk, book) = (Desk::new(), xlsx(&[("Names", &NAMES)]));
    desk.check(replace(&book, "007", "008"), &[]).exits(2).tells("checksum");
    desk.check(&book[..book.len() - 30], &[]).exits(2).tells("cut off");
    desk.check(xlsx(&[("Names", &[""])]), &[]).exits(2).tells("empty");
    desk.check(b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0", &[]).exits(2).tells("damaged workbook");
    desk.check(zip(&[("[Content_Types].xml", b"<Types/>")], Stored), &[]).exits(2).tells("another kind");
}

#[test]
fn an_opendocument_sheet_is_read() {
    let cell = |text| {
        format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>")
    };
    let row = |line: &str| {
        format!(
            "<table:table-row>{}</table:table-row>",
            line.split(',').map(str::to_owned).map(cell).collect::<String>()
        )
    };
    let content = format!(
        "<table:table table:name='Names'>{}</table:table>",
        conflict_csv().lines().map(row).collect::<String>()
    );
    let parts: [(&str, &[u8]); 3] = [
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ];
    let desk = Desk::new();
    assert_conflict(&desk, desk.check(zip(&parts, Stored), &[]));
}

#[test]
fn a_workbook_that_libreoffice_saved_gives_the_audit_of_its_csv() {
    let fixture = |ending| project(&format!("tests/data/formats/libreoffice.{ending}"));
    let csv = Desk::new();
    csv.run(&["check", &fixture("csv")]).exits(1);
    each_case([("Excel", "xlsx"), ("OpenDocument", "ods")], |ending| {
        let desk = Desk::new();
        assert_conflict(&desk, desk.run(&["check", &fixture(ending)]));
        assert_eq!(
            desk.columns("labels", &["line", "registrant", "registrar", "created", "name_servers"]),
            [
                "3 C \"2\" المسجل 2013-04-03T00:00:00Z []",
                "2 123456789012345 One, Ltd 2013-03-14T12:00:00Z [a.test, b.test]"
            ]
        );
        assert_eq!(desk.audit(), csv.audit());
    });
}

#[test]
fn waivers_may_be_a_workbook() {
    let desk = Desk::new();
    desk.write("input", conflict_csv());
    // 2099, the last day that Excel has, and 2013.
    for (day, code) in [(72_700, 0), (2_958_465, 0), (41_347, 1)] {
        let row = format!("کتاب.example|variant-conflict|@{day}");
        desk.write(
            "waivers",
            xlsx(&[("About", &["Approved"]), ("List", &["Our waivers", "Domain|Code|Expires", &row])]),
        );
        desk.run(&["check", "input", "--waivers", "waivers"]).exits(code);
    }
}

/// One sheet with these cells, by row and column from 0. Each is its place among the shared strings (MS-XLSB §2.1.4).
pub fn xlsb(strings: &[&str], cells: &[[u32; 3]]) -> Vec<u8> {
    let number = |mut rest: usize| {
        let mut bytes = Vec::new();
        while rest > 127 {
            bytes.push(rest as u8 | 128);
            rest >>= 7;
        }
        [bytes, vec![rest as u8]].concat()
    };
    let record = |kind, data: &[u8]| [&number(kind), &number(data.len()), data].concat();
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let wide = |text: &str| {
        let units: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        [words(&[units.len() as u32 / 2]), units].concat()
    };
    let [rows, columns] = [0, 1].map(|axis| cells.iter().map(|cell| cell[axis]).max().unwrap());
    let mut sheet =
        [record(0x81, &[]), record(0x94, &words(&[0, rows, 0, columns])), record(0x91, &[])].concat();
    for &[row, column, string] in cells {
        sheet.extend(
            [record(0, &words(&[row, 0, 0, 0, 0])), record(7, &words(&[column, 0, string]))].concat(),
        );
    }
    sheet.extend([record(0x92, &[]), record(0x82, &[])].concat());
    let mut shared = record(0x9F, &words(&[strings.len() as u32; 2]));
    shared.extend(strings.iter().flat_map(|text| record(0x13, &[vec![0], wide(text)].concat())));
    shared.extend(record(0xA0, &[]));
    let listed = record(0x9C, &[words(&[0, 1]), wide("r"), wide("Names")].concat());
    let book = [
        record(0x83, &[]),
        record(0x8F, &[]),
        listed,
        record(0x90, &[]),
        record(0x9D, &[0; 26]),
        record(0x84, &[]),
    ];
    let relations = "<Relationships><Relationship Id='r' Target='worksheets/1.bin' \
        Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet'/></Relationships>";
    let parts: [(&str, &[u8]); 5] = [
        ("[Content_Types].xml", b"<Types/>"),
        ("xl/workbook.bin", &book.concat()),
        ("xl/_rels/workbook.bin.rels", relations.as_bytes()),
        ("xl/worksheets/1.bin", &sheet),
        ("xl/sharedStrings.bin", &shared),
    ];
    zip(&parts, Stored)
}

/// As [`xlsb`], in the older format (MS-XLS §2.4). A long string goes on in further records.
pub fn xls(strings: &[&str], cells: &[[u32; 3]]) -> Vec<u8> {
    let shorts = |shorts: &[u16]| Vec::from_iter(shorts.iter().flat_map(|short| short.to_le_bytes()));
    let record = |kind, data: &[u8]| [&shorts(&[kind, data.len() as u16]), data].concat();
    let start = |of| record(0x809, &shorts(&[0x600, of, 0, 0, 0, 0, 0, 0]));
    let mut shared = record(252, &shorts(&[0, 0, strings.len() as u16, 0]));
    for text in strings {
        let units: Vec<u16> = text.encode_utf16().collect();
        let mut length = shorts(&[units.len() as u16]);
        for piece in units.chunks(4000) {
            shared.extend(record(60, &[std::mem::take(&mut length), vec![1], shorts(piece)].concat()));
        }
    }
    let globals = |sheet_at: u32| {
        let listed = record(133, &[&sheet_at.to_le_bytes()[..], b"\0\0\x01\0a"].concat());
        [start(5), listed, shared.clone(), record(10, &[])].concat()
    };
    let mut stream = [globals(globals(0).len() as u32), start(0x10)].concat();
    for cell in cells {
        let [row, column, string] = cell.map(|number| number as u16);
        stream.extend(record(253, &shorts(&[row, column, 0, string, 0])));
    }
    stream.extend(record(10, &[]));
    stream.resize(stream.len().max(4096), 0);
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, std::io::Cursor::new(Vec::new())).unwrap();
    std::io::Write::write_all(&mut file.create_stream("Workbook").unwrap(), &stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn ids_in_cells_that_are_formatted_as_dates_stay_apart() {
    let desk = Desk::new();
    let rows = ["Domain|Holder", "كتاب.example|@40000001", "کتاب.example|@40000002"];
    assert_conflict(&desk, desk.check(xlsx(&[("Names", &rows)]), &[]));
    assert_eq!(desk.columns("labels", &["registrant"]), ["40000002", "40000001"]);
}
