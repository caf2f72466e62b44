//! Which column has the holder, and which values are no holder.

use std::sync::Arc;

use arrow::array::{
    ArrayRef, BinaryArray, BooleanArray, Decimal128Array, FixedSizeBinaryArray, Float64Array, ListArray,
    StructArray, Time64MicrosecondArray,
};
use arrow::buffer::OffsetBuffer;
use arrow::datatypes::Field;
use parquet::basic::Compression;
use parquet::data_type::{ByteArrayType, Int96, Int96Type};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::accounting::read;
use super::dumps::{parquet, strings};
use crate::support::{Desk, KAF, KEHEH, named};
use idn_audit::InputOptions;
use idn_audit::internal::input::{self, Ascii, Input};

fn registrants(input: &Input) -> Vec<&str> {
    (0..input.registrations.len()).map(|row| input.registrations.get(row).registrant).collect()
}

/// Two names, with this column beside them.
fn read_column(header: &str, column: ArrayRef) -> Input {
    let columns = vec![("domain", strings([Some("xn--a.example"), Some("xn--b.example")])), (header, column)];
    input::read_bytes(parquet(columns, Compression::SNAPPY), &InputOptions::default(), Ascii::PassOver)
        .unwrap()
}

#[test]
fn an_id_goes_before_a_name() {
    for id in [
        "Registry Registrant ID",
        "rt-handle",
        "registrant_roid",
        "Holder No",
        "OwnerUUID",
        "domain_owner_id",
    ] {
        let csv = format!("domain,registrant,rt-name,{id},tc-handle\nxn--a.example,Ali,Ali,7,T\n");
        let input = read(&csv, None, Ascii::PassOver);
        assert_eq!(registrants(&input), ["7"], "{id}");
        assert_eq!(input.sources[0].unused_columns, ["registrant", "rt-name", "tc-handle"]);
    }
    let input = read("domain,Registrar,Registrar IANA ID\nxn--a.example,Acme,146\n", None, Ascii::PassOver);
    assert_eq!(input.registrations.get(0).registrar, "146");
}

#[test]
fn names_count_where_the_ids_are_all_withheld() {
    let csv = "domain,Registrant ID,Registrant Name\nxn--a.example,,Ali\nxn--b.example,Not Disclosed,Sara\n";
    assert_eq!(registrants(&read(csv, None, Ascii::PassOver)), ["Ali", "Sara"]);
}

#[test]
fn an_address_does_not_stand_in_for_a_holder_that_is_withheld() {
    let rows =
        format!("{KAF}.test,REDACTED,relay@registrar.test\n{KEHEH}.test,REDACTED,relay@registrar.test\n");
    let holders =
        |header: &str| registrants(&read(&format!("{header}\n{rows}"), None, Ascii::PassOver)).concat();
    assert_eq!(holders("domain,registrant name,registrant email"), "");
    assert!(holders("domain,note,registrant email").contains("relay@"));
    let people = format!("domain,holder org,holder email\n{KAF}.test,,ali@a.test\n");
    assert_eq!(registrants(&read(&people, None, Ascii::PassOver)), ["ali@a.test"]);
}

#[test]
fn a_holder_in_a_title_is_told_of_and_can_be_named() {
    for title in ["Owner:,", "Owner: "] {
        let desk = Desk::new();
        for (holder, label) in [("Acme", KAF), ("Noor", KEHEH)] {
            desk.write(
                &format!("d/{holder}.csv"),
                format!("{title}{holder}\n\nDomain,Created\n{label}.example,2020-01-01\n"),
            );
        }
        desk.run(&["check", "d"]).exits(3).tells("\"Owner\" differs");
        desk.run(&["check", "d", "--column", "registrant=Owner"]).exits(1);
        assert_eq!(desk.columns("labels", &["registrant"]), ["Noor", "Acme"]);
    }
    let left_blank = named("Owner:,,Date:,2020-01-01\n\nDomain,Created\nONE,2020-01-01\n");
    Desk::new().check(left_blank, &["--column", "registrant=Owner"]).exits(2);
}

#[test]
fn a_stand_in_makes_no_bundle_and_is_counted() {
    for stand_in in ["None", "Private Registration", "4.11111E+15", "???"] {
        let csv = format!(
            "domain,registrant,ns\n{KAF}.example,{stand_in},a.test\n{KEHEH}.example,{stand_in},b.test\n"
        );
        let desk = Desk::new();
        desk.check(csv, &[]).exits(1).tells("input:2: ").tells("(2 rows)");
        assert_eq!(desk.columns("clusters", &["verdict", "evidence"]), ["conflict name_servers"]);
    }
}

#[test]
fn binary_ids_are_compared_as_bytes() {
    for (ids, expected) in [
        ([&b"\0\x09"[..], b"\0\x0A"], ["0x0009", "0x000a"]),
        ([b"a ", b"a\0"], ["0x6120", "0x6100"]),
        ([b"\xFF", b"C1"], ["0xff", "C1"]),
        ([b"\0\0", b"REDACTED "], ["", ""]),
    ] {
        assert_eq!(
            registrants(&read_column("registrant", Arc::new(BinaryArray::from(ids.to_vec())))),
            expected
        );
    }
    let padded = FixedSizeBinaryArray::try_from_iter([b"-\0\0\0", b"C1\0\0"].into_iter()).unwrap();
    assert_eq!(registrants(&read_column("registrant", Arc::new(padded))), ["0x2d000000", "C1"]);
}

#[test]
fn an_id_that_a_float_has_rounded_is_unknown() {
    assert_eq!(
        registrants(&read_column("registrant", Arc::new(Float64Array::from(vec![146.0, 1.5e17])))),
        ["146", ""]
    );
}

#[test]
fn a_decimal_id_loses_its_scale_and_a_time_of_day_does_no_harm() {
    let ids = Decimal128Array::from(vec![100_100, 100_150]).with_precision_and_scale(20, 2).unwrap();
    assert_eq!(registrants(&read_column("registrant", Arc::new(ids))), ["1001", "1001.5"]);
    let midnight = Time64MicrosecondArray::from(vec![0, 86_400_000_000]);
    assert_eq!(read_column("closes", Arc::new(midnight)).registrations.len(), 2);
}

#[test]
fn an_optional_column_of_an_odd_type_is_read_or_left_out() {
    let structure = |members: Vec<(&str, [&str; 2])>| -> ArrayRef {
        let members = members.into_iter().map(|(name, values)| (name, strings(values.map(Some))));
        Arc::new(StructArray::try_from(members.collect::<Vec<_>>()).unwrap())
    };
    let contacts = structure(vec![("name", ["Ali", "Ali"]), ("handle", ["C1", "C2"])]);
    assert_eq!(registrants(&read_column("registrant", contacts)), ["C1", "C2"]);

    let hosts = structure(vec![("address", ["::1", "::2"]), ("hostName", ["B.test", "a.test"])]);
    let item = Arc::new(Field::new_list_field(hosts.data_type().clone(), true));
    let input =
        read_column("ns", Arc::new(ListArray::new(item, OffsetBuffer::from_lengths([2, 0]), hosts, None)));
    assert_eq!(input.registrations.get(0).name_servers, "a.test b.test");

    for header in ["owner", "created", "nameservers", "tld"] {
        let input = read_column(header, structure(vec![("x", ["1", "2"]), ("y", ["1", "2"])]));
        assert_eq!(registrants(&input), [""; 2]);
        assert_eq!(input.sources[0].unused_columns, [format!("{header}/x"), format!("{header}/y")]);

        let input = read_column(header, Arc::new(BooleanArray::from(vec![true, true])));
        assert_eq!(
            (registrants(&input), &input.sources[0].unused_columns),
            (vec![""; 2], &vec![header.to_owned()])
        );
        assert!(input.warnings[0].contains("cannot be read as"));
    }
}

#[test]
fn an_int96_date_out_of_range_is_unknown_even_in_a_structure() {
    let schema = parse_message_type(
        "message m { required binary domain (STRING); required group dates { required int96 created; } }",
    );
    let mut writer =
        SerializedFileWriter::new(Vec::new(), schema.unwrap().into(), Default::default()).unwrap();
    let mut group = writer.next_row_group().unwrap();
    let mut names = group.next_column().unwrap().unwrap();
    names.typed::<ByteArrayType>().write_batch(&["xn--a".into(), "xn--b".into()], None, None).unwrap();
    names.close().unwrap();
    let mut dates = group.next_column().unwrap().unwrap();
    // Julian days in 2000 and in 1435.
    let days = [2_451_545, 2_245_300].map(|day| Int96::from(vec![0, 0, day]));
    dates.typed::<Int96Type>().write_batch(&days, None, None).unwrap();
    dates.close().unwrap();
    group.close().unwrap();
    let input =
        input::read_bytes(writer.into_inner().unwrap(), &InputOptions::default(), Ascii::PassOver).unwrap();
    assert_eq!(
        [0, 1].map(|row| input.registrations.get(row).created),
        [Some(10_957 * idn_audit::internal::date::DAY), None]
    );
}

#[test]
fn a_measurement_has_one_name_server_a_row() {
    let csv = "query_name,response_name,ns_address\nxn--a.example.,x.,b.test.\nxn--a.example.,x.,a.test.\nwww.xn--a.example.,x.,\n";
    assert_eq!(read(csv, None, Ascii::PassOver).registrations.get(0).name_servers, "a.test b.test");
}

#[test]
fn later_parts_share_the_first_ones_header() {
    for names in [["d/full_1", "d/full_2"], ["d/xaa", "d/xab"], ["d/names.csv", "d/names (2).csv"]] {
        for zone in [".example", ""] {
            let desk = Desk::new();
            desk.write(names[0], format!("holder,domain,ns\nA,{KAF}{zone},a;b\n"));
            desk.write(names[1], format!("C,plain{zone},a;b;c;d;e\nB,{KEHEH}{zone},a;b;c;d;e\n"));
            desk.run(&["check", "d", "--origin", "example"]).exits(1);
            assert_eq!(desk.columns("labels", &["registrant", "line"]), ["B 2", "A 2"], "{names:?} {zone}");
        }
    }
    let desk = Desk::new();
    desk.write("d/1", format!("domain,holder\n{KAF},A\n"))
        .write("d/2", format!("holder,domain\nB,{KEHEH}\n"));
    desk.run(&["check", "d", "--origin", "example"]).exits(1);
    assert_eq!(desk.columns("labels", &["registrant"]), ["B", "A"]);
}

#[test]
fn a_table_is_declared_by_its_usual_headers_or_by_option() {
    let table = |header: &str, column: Option<&str>| {
        let mut options = InputOptions::default();
        options.columns.extend(column.map(|name| (idn_audit::Role::Table, name.to_owned())));
        let csv = format!("domain,{header},ns\nxn--a.example,,a.test\nxn--a.example,fa,b.test\n");
        let input = input::read_bytes(csv.into(), &options, Ascii::PassOver).unwrap();
        assert_eq!(input.registrations.get(0).name_servers, "a.test b.test");
        input.registrations.get(0).table.to_owned()
    };
    assert_eq!(
        ["idnTableId", "IDN language", "language"].map(|header| table(header, None)),
        ["fa", "fa", ""]
    );
    assert_eq!(table("language", Some("language")), "fa");
}

#[test]
fn the_part_with_the_header_need_not_sort_first() {
    let desk = Desk::new();
    desk.write("d/p2", format!("domain,holder\n{KAF}.example,A\n"))
        .write("d/p10", format!("{KEHEH}.example,B\n"));
    desk.run(&["check", "d"]).exits(1);
    assert_eq!(desk.columns("labels", &["registrant"]), ["B", "A"]);
}

#[test]
fn headers_as_other_programs_write_them_give_the_holder() {
    for csv in [
        "d.name,d.registrant\nxn--a.test,7\n",
        "domain,registrant.name,registrant.id\nxn--a.test,Ali,7\n",
        "#,domain,owner_name,owner-c\n#1,xn--a.test,Ali,7\n",
        "domain,holder_id,holderId\nb.test,1,\nxn--a.test,,7\nCOMMIT\nSQL> exit\n\u{1A}",
    ] {
        let input = read(csv, None, Ascii::PassOver);
        assert_eq!((registrants(&input), input.unreadable.len()), (vec!["7"], 0), "{csv}");
    }
}

#[test]
fn a_later_header_with_other_columns_is_unreadable() {
    for (header, unreadable) in
        [("Domain,Holder,Status", 0), ("domain,status,holder", 1), ("status,fqdn,holder", 1)]
    {
        let csv = format!("domain,holder,status\nxn--a.test,A,ok\n{header}\n");
        assert_eq!(read(&csv, None, Ascii::PassOver).unreadable.len(), unreadable, "{header}");
    }
}
