//! Lists, CSV, Parquet and folders.

use std::sync::Arc;

use arrow::array::{
    ArrayRef, Int64Array, ListBuilder, RecordBatch, StringArray, StringBuilder, TimestampSecondArray,
};
use arrow::compute::cast;
use arrow::datatypes::{DataType, TimeUnit};
use fastrand::Rng;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

use crate::support::{Desk, KAF, KEHEH, assert_same_however_read, each_case};

const HOLDERS: [&str; 4] = ["domain", "registrant", "registrar", "created"];
const EXPECTED: [&str; 2] =
    ["xn--mgbce12c.example B R2 2014-05-06T00:00:00Z", "xn--mgbce3h.example A R1 2013-03-14T00:00:00Z"];

#[test]
fn awkward_csv_gives_the_same_rows() {
    for csv in [
        "Domain Name;Registrant ID;clID;crDate\r\nكتاب.example;A;R1;14.03.2013\r\nکتاب.example;B;R2;06.05.2014\r\n",
        "sep=|\nfqdn|holder|registrar|created_at\n\"كتاب.example\"|A|R1|3/14/2013\nwww.کتاب.example.|B|R2|5/6/2014",
        "Names of 2024,,,,\n,,,,\n\nnote,name,owner,registrar,Creation Date\n\"two\nlines, \"\"x\"\"\",كتاب.example,A,R1,14-Mar-2013\n,کتاب.example, B ,R2,20140506\n,,,,\n",
        "name\tu_label\tdomain\tregistrant\tregistrar\tcreated\rAli\tكتاب\txn--mgbce3h.example\tA\tR1\t2013-03-14\rSara\tکتاب.example\t\tB\tR2\t2014-05-06\r",
        "domain,a_label,registrant,registrar,created\nكتاب.example,xn--mgbce3h,A,R1,2013-03-14\nکتاب.example,,B,R2,2014-05-06\n",
        ";domain;registrant;registrar;created\n;كتاب.example;A;R1;2013-03-14\n;کتاب.example;B;R2;201405060000\n",
        "domain\tns\tregistrant\tregistrar\tcreated\nكتاب.example\ta.test\tA\tR1\t2013-03-14\nکتاب.example\tb.test\tB\tR2\t2014-05-06\n",
        "name,unicode,registrant,registrar,created\nكتاب.example,Y,A,R1,2013-03-14\nکتاب.example,Y,B,R2,2014-05-06\n",
        "name,u_label,registrant,registrar,created\nكتاب.example,كتاب,A,R1,2013-03-14\nکتاب.example,کتاب,B,R2,2014-05-06\n",
        "name,a_label,registrant,registrar,created\nxn--mgbce3h.example,xn--mgbce3h,A,R1,2013-03-14\nxn--mgbce12c.example,,B,R2,2014-05-06\n",
        "Nom de domaine,registrant,registrar,created\nكتاب.example,A,R1,2013-03-14\nکتاب.example,B,R2,2014-05-06\n",
        " domain | registrant | registrar | created\n--------+---+---+---\n كتاب.example | A | R1 | 2013-03-14\n کتاب.example | B | R2 | 2014-05-06\n(2 rows)\n",
    ] {
        let desk = Desk::new();
        desk.check(csv, &[]).exits(1).tells("columns domain=");
        assert_eq!(desk.columns("labels", &HOLDERS), EXPECTED, "{csv}");
    }
}

#[test]
fn a_file_with_no_header_needs_one_column_that_is_plainly_the_names() {
    let desk = Desk::new();
    desk.check(
        format!("1,{KAF}.example,a@b.test,ns1.host.test\n2,{KEHEH}.example,c@d.test,ns1.host.test\n"),
        &["--column", "registrant=3", "--column", "name_servers=4"],
    )
    .exits(1);
    assert_eq!(desk.columns("labels", &["registrant", "line"]), ["c@d.test 2", "a@b.test 1"]);
    desk.check(format!("{KAF}.example,{KEHEH}.example\n"), &[]).exits(2).tells("--column domain=");
    desk.check("domain\nكتاب\n", &["--column", "registrant=who"]).exits(2).tells("names no column");
}

#[test]
fn day_and_month_order_comes_from_the_whole_column() {
    let (desk, csv) = (Desk::new(), format!("domain,created\n{KAF}.example,03/04/2013\n"));
    desk.check(&csv, &[]).exits(2).tells("input:2: ").tells("--date-format");
    for (more, options, expected) in [
        ("plain.example,04/30/2013\n", &[][..], "2013-03-04"),
        ("", &["--date-format", "%d/%m/%Y"], "2013-04-03"),
    ] {
        desk.check(csv.clone() + more, options).exits(0);
        assert_eq!(desk.columns("labels", &["created"]), [format!("{expected}T00:00:00Z")]);
    }
    desk.check(csv + "a.example,04/30/2013\nb.example,30/04/2013\n", &[]).exits(2).tells("--date-format");
    desk.check(format!("domain,created\n{KAF}.example,2013/24/24\n"), &[]).exits(0).tells("cannot be read");
}

#[test]
fn a_row_that_could_hide_a_name_is_unreadable() {
    let cases = [
        ("empty name", (&b",C"[..], "no domain name")),
        ("question marks", (b"????.example,C", "lost characters")),
        ("slash", (b"xn--mgbh0fb/example,C", "not a domain name")),
        ("two dots", (b"xn--mgbh0fb..example,C", "empty label")),
        ("unclosed quote", (b"plain.example,\"C", "quote")),
        ("unquoted comma", (b"Acme, Inc,plain.example", "3 cells")),
        ("spreadsheet error", (b"#REF!,C", "not a domain name")),
        ("header in another order", (b"registrant,domain", "another order")),
    ];
    each_case(cases, |(row, cause)| {
        let desk = Desk::new();
        desk.check(
            [b"domain,registrant\n", row, format!("\n{KAF}.example,\"A\"\n{KEHEH}.example,B\n").as_bytes()]
                .concat(),
            &[],
        )
        .exits(3)
        .tells("input:2: ")
        .tells(cause);
        assert_eq!(desk.columns("clusters", &["verdict"]), ["conflict"]);
    });
    Desk::new().check(format!("domain,registrant,registrar\n{KAF}.example,A,R\n{KEHEH}.exa"), &[]).exits(3);
}

#[test]
fn a_list_finds_each_names_label_and_zone() {
    let (desk, list) =
        (Desk::new(), "# note\nwww.كتاب.co.example # note\nكتاب\nplain.ایران\n\n\"كتاب.ایران.\"\n");
    desk.check(list.replace("\nكتاب\n", "\nكتاب.\n"), &[]).exits(0);
    assert_eq!(desk.columns("labels", &["zone", "line"]), [". 3", "co.example 2", "xn--mgba3a4f16a 6"]);
    desk.check(list, &["--origin", "ایران"]).exits(3).tells("input:2: ").tells("outside --origin");
    assert_eq!(desk.columns("labels", &["domain", "line"]), ["xn--mgbce3h.xn--mgba3a4f16a 3"]);
}

#[test]
fn chunks_threads_and_mapping_change_nothing_even_in_damaged_csv() {
    let (mut rng, desk) = (Rng::with_seed(9), Desk::new());
    for round in 0..60 {
        let mut csv = String::from("domain,registrant,created\n");
        for _ in 0..if round == 0 { 60_000 } else { 100 } {
            let holder =
                ["A", "\"B, \"\"Ltd\"\"\"", "\"x\nxn--no.example,C,\ny\"", "", "شركة"][rng.usize(..5)];
            csv += &format!(
                "xn--mgb{}a.example,{holder},{}/{}/2020\r\n",
                rng.u16(..500),
                rng.u8(1..13),
                rng.u8(1..29)
            );
        }
        let mut csv = csv.into_bytes();
        for _ in 0..rng.usize(..6) {
            let at = rng.usize(30..csv.len());
            csv[at] = rng.choice(*b"\",\n\r").unwrap();
        }
        assert_same_however_read(desk.write("csv", &csv).path("csv"), &mut rng);
    }
}

pub fn parquet(columns: Vec<(&str, ArrayRef)>, compression: Compression) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let properties =
        WriterProperties::builder().set_compression(compression).set_max_row_group_row_count(Some(1)).build();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties)).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

pub fn strings(values: [Option<&str>; 2]) -> ArrayRef {
    Arc::new(StringArray::from(values.to_vec()))
}

#[test]
fn parquet_is_read_in_every_string_type_date_type_and_codec() {
    use DataType::*;
    let seconds = TimestampSecondArray::from(vec![1_363_219_200, 1_399_334_400]);
    for (text, date, compression) in [
        (Utf8, Date32, Compression::UNCOMPRESSED),
        (LargeUtf8, Date64, Compression::SNAPPY),
        (Utf8View, Timestamp(TimeUnit::Second, None), Compression::GZIP(Default::default())),
        (
            Binary,
            Timestamp(TimeUnit::Millisecond, Some("+03:30".into())),
            Compression::ZSTD(Default::default()),
        ),
        (LargeBinary, Timestamp(TimeUnit::Nanosecond, None), Compression::LZ4_RAW),
        (Dictionary(Int8.into(), Utf8.into()), Utf8, Compression::BROTLI(Default::default())),
    ] {
        let typed = |values: [&str; 2]| cast(&strings(values.map(Some)), &text).unwrap();
        let created = cast(&seconds.clone().with_timezone("+00:00"), &date).unwrap();
        let columns = HOLDERS.into_iter().zip([
            typed(["كتاب.example", "کتاب.example"]),
            typed(["A", "B"]),
            typed(["R1", "R2"]),
            created,
        ]);
        let desk = Desk::new();
        desk.check(parquet(columns.collect(), compression), &[]).exits(1);
        assert_eq!(desk.columns("labels", &HOLDERS), EXPECTED, "{text} {date}");
    }
}

#[test]
fn parquet_nulls_lists_and_numbers_are_read() {
    let (desk, mut servers) = (Desk::new(), ListBuilder::new(StringBuilder::new()));
    servers.append_value([Some("NS2.test."), None, Some("ns1.test")]);
    servers.append_null();
    let columns = vec![
        ("name", strings([Some(KAF), None])),
        ("ns", Arc::new(servers.finish())),
        ("registrar_id", Arc::new(Int64Array::from(vec![146, 9]))),
    ];
    desk.check(parquet(columns, Compression::SNAPPY), &[]).exits(3).tells("input:2: ");
    assert_eq!(
        desk.columns("labels", &["name_servers", "registrar", "registrant"]),
        ["[ns1.test, ns2.test] 146 "]
    );
}

#[test]
fn a_folder_is_read_as_spark_writes_it() {
    let part = |name| parquet(vec![("domain", strings([Some(name), Some("plain")]))], Compression::SNAPPY);
    let desk = Desk::new();
    desk.write("dump/registrar=A%20B/part-0.parquet", part(KAF))
        .write("dump/registrar=C/part-0.parquet", part(KEHEH));
    desk.write("dump/_SUCCESS", "")
        .write("dump/.part-0.crc", [0, 1])
        .write("dump/_temporary/x", [0])
        .write("dump/part-1", "");
    // The second run finds the first one's report among its input.
    for _ in 0..2 {
        desk.run(&["check", ".", "--origin", "example"]).exits(1);
        assert_eq!(desk.columns("labels", &["registrar"]), ["C", "A B"]);
    }
}

#[test]
fn what_cannot_be_read_gets_a_message_that_says_what_to_do() {
    let cases = [
        ("cut zip", (&b"PK\x03\x04xl/"[..], "cut off")),
        ("encrypted", (b"\x85\x01\x0C\x03\0\0", "gpg --decrypt")),
        ("cut xz", (b"\xFD7zXZ\0", "truncated")),
        ("program", (b"\x7FELF\0\0\0\0", "NUL bytes")),
        ("other XML", (b"<lgr/>", "no escrow deposit")),
        ("blank", (b" \n", "empty")),
        ("only a header", (b"domain,registrant\n", "empty")),
        ("damaged Parquet", (b"PAR1 and no more", "damaged")),
    ];
    each_case(cases, |(content, advice)| {
        let desk = Desk::new();
        desk.check(content, &[]).exits(2).tells("input").tells(advice);
        assert!(!desk.path("audit-report").exists());
    });
    Desk::new().run(&["check", "gone"]).exits(2).tells("gone: No such file");
}

#[test]
fn no_name_is_taken_for_a_header_a_title_or_a_comment() {
    let numbered = &["--column", "domain=1"][..];
    for (content, options, exit) in [
        (format!("کتاب,B\n{KAF},A\n"), numbered, 0),
        ("کتاب,IDN\nكتاب,IDN\n".to_owned(), numbered, 0),
        (format!("IDN registrations\n\ndomain\n{KAF}\n{KEHEH}\n"), &[], 0),
        (format!(" domain\n--------\n {KAF}\n {KEHEH}\n(2 rows)\n"), &[], 0),
        (format!("# Domains, sorted by date\n{KAF}\n{KEHEH}"), &[], 0),
        (format!("order,domain,registrant\n#1,{KAF},A\n#2,{KEHEH},Acme, Inc\n"), &[], 3),
    ] {
        let desk = Desk::new();
        desk.check(&content, options).exits(exit);
        assert_eq!(desk.columns("labels", &["domain"]), [KEHEH, KAF], "{content}");
    }
    Desk::new()
        .check("domain\tnote\nكتاب.example\t\"\nکتاب.example\t\"\n", &[])
        .exits(3)
        .tells("not read as a row");
}

#[test]
fn parts_get_their_folders_value_and_an_empty_archive_is_no_part() {
    let (desk, parts) = (Desk::new(), ["d/registrar=a/p.csv", "d/registrar=b/p.csv"]);
    desk.write(parts[0], format!("domain\n{KAF}.a\n")).write(parts[1], format!("domain\n{KEHEH}.a\n"));
    desk.run(&["check", "d"]).exits(1).prints("1 conflict");
    desk.run(&["check", parts[0], parts[1]]).exits(1).prints("1 conflict");
    desk.write("d/more.zone.gz", "").run(&["check", "d"]).exits(3).tells("more.zone.gz");
}
