//! Escrow deposits.

use sha2::{Digest, Sha256};

use crate::support::{Desk, KAF, KEHEH, ace, gzip};

const COLUMNS: [&str; 6] = ["u_label", "registrant", "registrar", "created", "name_servers", "disposition"];
const EXPECTED: [&str; 2] = [
    "کتاب A&B R1  [ns1.test, ns2.test] allocatable",
    "كتاب A&B R1 2013-03-14T00:00:00Z [ns1.test, ns2.test] primary",
];

fn deposit(counts: &[(&str, u32)], contents: &str) -> String {
    let spaces = ["rdeHeader", "rdeDomain", "rdeNNDN", "domain", "rdeCsv", "csvDomain", "csvHost", "csvNNDN"];
    let spaces: String = spaces
        .map(|space| format!(" xmlns:{}='urn:ietf:params:xml:ns:{space}-1.0'", space.to_lowercase()))
        .concat();
    let counts: String = counts
        .iter()
        .map(|(space, count)| {
            format!("<rdeheader:count uri='urn:ietf:params:xml:ns:{space}-1.0'>\n{count} </rdeheader:count>")
        })
        .collect();
    let header =
        if counts.is_empty() { counts } else { format!("<rdeheader:header>{counts}</rdeheader:header>") };
    format!(
        "<deposit type='FULL' xmlns='urn:ietf:params:xml:ns:rde-1.0'{spaces}>\n<watermark>2026-01-01T00:00:00Z</watermark>\n<contents>{header}\n{contents}</contents></deposit>"
    )
}

fn xml_model(domains: u32) -> String {
    let nndn = |name: &str, state| {
        format!(
            "<rdenndn:NNDN><rdenndn:aName>{name}.example</rdenndn:aName><rdenndn:originalName>{KAF}.example</rdenndn:originalName><rdenndn:nameState>{state}</rdenndn:nameState></rdenndn:NNDN>\n"
        )
    };
    let domain = format!(
        "<rdedomain:domain><rdedomain:name>{KAF}.example</rdedomain:name><rdedomain:uName>غلط.example</rdedomain:uName>\
         <rdedomain:registrant>A&amp;<![CDATA[B]]></rdedomain:registrant><rdedomain:ns><domain:hostObj>ns2.test</domain:hostObj>\
         <domain:hostAttr><domain:hostName>ns1.test</domain:hostName><domain:hostAddr>192.0.2.1</domain:hostAddr></domain:hostAttr></rdedomain:ns>\
         <rdedomain:clID>R1</rdedomain:clID><rdedomain:crDate>2013-03-14T00:00:00.0Z</rdedomain:crDate></rdedomain:domain>\n\
         <x:domain xmlns:x='urn:other'><x:name>xn--mgbh0fb.example</x:name></x:domain>"
    );
    deposit(
        &[("rdeDomain", domains), ("rdeNNDN", 3)],
        &[nndn(KEHEH, "mirrored"), domain, nndn(&ace("كتآب"), "blocked"), nndn(&ace("كتأب"), "withheld")]
            .concat(),
    )
}

#[test]
fn the_xml_model_gives_holders_and_mirrored_variants() {
    let desk = Desk::new();
    desk.check(gzip(xml_model(1)), &[]).exits(0);
    assert_eq!(desk.columns("labels", &COLUMNS), EXPECTED);
    assert_eq!(desk.summary()["inputs"][0]["watermark"], "2026-01-01T00:00:00Z");
}

#[test]
fn a_deposit_that_may_lack_names_never_reads_as_clean() {
    let (desk, whole) = (Desk::new(), xml_model(1));
    desk.check(xml_model(2), &[]).exits(3).tells("counts 2 domains, but the deposit has 1");
    desk.check(&whole[..whole.len() - 15], &[]).exits(3).tells("cut off");
    desk.check(whole.replace("</contents></deposit>", ""), &[]).exits(3).tells("cut off");
    desk.check(whole.repeat(2), &[]).exits(3).tells("more XML follows");
    desk.check(whole.replace("withheld", "odd"), &[]).exits(3).tells("unknown state");
    desk.check(whole.replace("FULL", "INCR"), &[]).exits(2).tells("incremental");
    desk.check(format!("<!DOCTYPE d [<!ENTITY a 'b'>]>{whole}"), &[]).exits(2).tells("DOCTYPE");
    desk.check(whole.replace("rdeheader:header", "rdeheader:other"), &[]).exits(0).tells("no header");
}

#[test]
fn the_csv_model_is_read_by_its_declared_columns_and_checked() {
    let desk = Desk::new();
    let table = |name: &str, fields: &str, content: Vec<u8>| {
        let checksum = match name {
            "host" => {
                format!(
                    "cksumAlg='SHA256' cksum='{}'",
                    idn_audit::internal::words::hex(&Sha256::digest(&content))
                )
            }
            _ => format!("cksum='{:08X}'", crc32fast::hash(&content)),
        };
        desk.write(&format!("deposit/{name}.csv"), content);
        let fields: String = fields.split(' ').map(|field| format!("<{field}/>")).collect();
        format!(
            "<csvdomain:contents><rdecsv:csv name='{name}' sep='|'><rdecsv:fields>{fields}</rdecsv:fields><rdecsv:files><rdecsv:file {checksum}>\n{name}.csv\n</rdecsv:file></rdecsv:files></rdecsv:csv></csvdomain:contents>"
        )
    };
    let tables = [
        table(
            "domain",
            "rdecsv:fClID csvdomain:fName rdecsv:fRegistrant rdecsv:fCrDate",
            gzip(format!("R1|{KAF}.example|A&B|2013-03-14T00:00:00Z\nR2|plain.example||\n")),
        ),
        table(
            "domainNameServers",
            "csvdomain:fName rdecsv:fRoid",
            format!("{KAF}.example|H1\n{KAF}.example|H2\n").into(),
        ),
        table("host", "csvhost:fName rdecsv:fRoid", "ns1.test|H1\nns2.test|H2\n".into()),
        table(
            "NNDN",
            "csvnndn:fAName csvnndn:fOriginalName csvnndn:fNameState",
            format!("{KEHEH}.example|{KAF}.example|mirrored\n").into(),
        ),
    ];
    let xml = deposit(&[("csvDomain", 2), ("csvNNDN", 1)], &tables.concat());
    for input in ["deposit/z.xml", "deposit"] {
        desk.write("deposit/z.xml", &xml).run(&["check", input]).exits(0);
        assert_eq!(desk.columns("labels", &COLUMNS), EXPECTED);
    }
    desk.write("deposit/host.csv", "ns1.test|H1\n").run(&["check", "deposit"]).exits(3).tells("checksum");
    std::fs::remove_file(desk.path("deposit/host.csv")).unwrap();
    desk.run(&["check", "deposit"]).exits(3).tells("is missing");
    desk.write("deposit/z.xml", xml.replace("host.csv", "../host.csv"))
        .run(&["check", "deposit"])
        .exits(3)
        .tells("outside the deposit's folder");
}
