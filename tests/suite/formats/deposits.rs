//! Escrow deposits.

use fastrand::Rng;
use idn_audit::InputOptions;
use idn_audit::internal::input::{Ascii, Input, Reader};
use sha2::{Digest, Sha256};

use super::{assert_conflict, tar, zip};
use crate::support::{Desk, KAF, KEHEH, ace, dump, gzip, named};

const COLUMNS: [&str; 6] = ["u_label", "registrant", "registrar", "created", "name_servers", "disposition"];
const EXPECTED: [&str; 2] = [
    "کتاب A&B R1  [ns1.test, ns2.test] allocatable",
    "كتاب A&B R1 2013-03-14T00:00:00Z [ns1.test, ns2.test] primary",
];

fn deposit(counts: &[(&str, u32)], contents: &str) -> String {
    let spaces = [
        "rdeHeader",
        "rdeDomain",
        "rdeNNDN",
        "domain",
        "rdeCsv",
        "csvDomain",
        "csvHost",
        "csvNNDN",
        "csvRegistrar",
    ];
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
         <x:domain xmlns:x='urn:other'><x:server>ns.xn--mgbh0fb.example</x:server></x:domain>"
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
    let (before, after) = whole.split_at(whole.find("<x:domain").unwrap());
    desk.check([before.as_bytes(), b"\xFF\xFE", after.as_bytes()].concat(), &[]).exits(3).tells("malformed");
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
                    idn_audit::internal::text::hex(&Sha256::digest(&content))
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

/// One table of the CSV model, whose file is named after it.
fn csv_table(name: &str, attributes: &str, fields: &str, file_attributes: &str) -> String {
    let fields: String = fields.split(' ').map(|field| format!("<{field}/>")).collect();
    format!(
        "<csvdomain:contents><rdecsv:csv name='{name}' {attributes}><rdecsv:fields>{fields}</rdecsv:fields>\
         <rdecsv:files><rdecsv:file {file_attributes}>{name}.csv</rdecsv:file></rdecsv:files></rdecsv:csv></csvdomain:contents>"
    )
}

#[test]
fn the_csv_model_takes_any_separator_and_encoding() {
    let desk = Desk::new();
    for (written, sep) in [("¦", "¦"), ("،", "،"), ("&#9;", "\t"), ("\t", "\t"), (" ", " ")] {
        let text = format!("{KAF}.example{sep}\"é{sep}1\"{sep}ar\n{KEHEH}.example{sep}è{sep}fa\n");
        let utf16 = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let mut forms = vec![("UTF-8", text.clone().into_bytes()), ("UTF-16", utf16)];
        if sep != "،" {
            forms.push(("ISO-8859-1", text.chars().map(|c| c as u8).collect()));
        }
        for (encoding, content) in forms {
            let fields = "csvdomain:fName rdecsv:fRegistrant rdecsv:fIdnTableId";
            let table =
                csv_table("domain", &format!("sep='{written}'"), fields, &format!("encoding='{encoding}'"));
            desk.write("domain.csv", content).write("input", deposit(&[("csvDomain", 2)], &table));
            let input = read(&desk, |_| {}).unwrap();
            let rows = [0, 1].map(|row| input.registrations.get(row)).map(|row| (row.registrant, row.table));
            assert_eq!(rows, [("è", "fa"), (&format!("é{sep}1").replace('\t', " ")[..], "ar")], "{encoding}");
        }
    }
    desk.write("domains.csv", KAF).write("NNDN.csv", zip(&[("a", b"a")], zip::CompressionMethod::Stored));
    let odd = [csv_table("domains", "", "csvdomain:fName", ""), csv_table("NNDN", "", "csvnndn:fAName", "")];
    desk.check(deposit(&[], &odd.concat()), &[]).exits(3).tells("none of RFC 9022's").tells("zip");
    let unknown = csv_table("domain", "", "csvdomain:fName", "encoding='IBM037'");
    desk.check(deposit(&[], &unknown), &[]).exits(3).tells("IBM037");
    desk.check(deposit(&[], &csv_table("domain", "sep='||'", "csvdomain:fName", "")), &[])
        .exits(2)
        .tells("separator");
}

#[test]
fn a_gurid_and_host_attributes_tell_holders_apart_in_any_archive() {
    let tables = [
        csv_table("domain", "", "csvdomain:fName csvregistrar:fGurid", ""),
        csv_table("domainNameServersAddresses", "", "csvdomain:fName csvhost:fName csvhost:fAddr", ""),
    ];
    let domains = format!("{KAF}.example,7\n{KEHEH}.example,8\n");
    let hosts = format!(
        "{KAF}.example,a.test,192.0.2.1\n{KAF}.example,a.test,2001:db8::1\n{KEHEH}.example,b.test,\n"
    );
    let desk = Desk::new();
    // A large member of a tar archive is streamed, and its files may still be to come.
    for padding in [0, 2 << 20] {
        let xml = deposit(&[("csvDomain", 2)], &tables.concat()) + &"\n".repeat(padding);
        let mut members = [
            ("d/domain.csv", domains.as_bytes()),
            ("./d/z.xml", xml.as_bytes()),
            ("d/domainNameServersAddresses.csv", hosts.as_bytes()),
        ];
        for _ in 0..3 {
            members.rotate_left(1);
            for archive in [tar(&members), zip(&members, zip::CompressionMethod::Stored)] {
                assert_conflict(&desk, desk.check(archive, &[]));
                assert_eq!(
                    desk.columns("labels", &["registrar", "name_servers"]),
                    ["8 [b.test]", "7 [a.test]"]
                );
            }
        }
        desk.check(tar(&members[..2]), &[]).exits(3).tells("is missing");
    }
}

#[test]
fn a_count_covers_its_zone_and_those_below() {
    let desk = Desk::new();
    let domains = [format!("{KAF}.com.example"), format!("{KEHEH}.COM.example"), "plain.example".into()]
        .map(|name| format!("<rdedomain:domain><rdedomain:name>{name}</rdedomain:name><rdedomain:clID>{name}</rdedomain:clID></rdedomain:domain>"));
    let check = |counts: &[(&str, u32)]| {
        let count = |(attributes, count): &(&str, u32)| {
            format!(
                "<rdeheader:count uri='urn:ietf:params:xml:ns:rdeDomain-1.0' {attributes}>{count}</rdeheader:count>"
            )
        };
        let header =
            format!("<rdeheader:header>{}</rdeheader:header>", counts.iter().map(count).collect::<String>());
        desk.check(deposit(&[], &(domains.concat() + &header)), &["--origin", "example"])
    };
    assert_conflict(
        &desk,
        check(&[("rcdn='example'", 3), ("rcdn='com.example'", 2), ("rcdn='net.example'", 0), ("", 3)]),
    );
    check(&[("rcdn='example' registrarId='1'", 1), ("rcdn='example' registrarId='2'", 2)]).exits(1);
    check(&[("rcdn='com.example'", 2)]).exits(1).tells("1 of the domains");
    check(&[("rcdn='example'", 3), ("rcdn='com.example'", 3)]).exits(3).tells("com.example");
    check(&[("", 3), ("rcdn='other'", 1)]).exits(3);
}

fn read(desk: &Desk, set: impl FnOnce(&mut InputOptions)) -> idn_audit::Result<Input> {
    let mut options = InputOptions::default();
    set(&mut options);
    Reader::new(&[desk.path("input").into()], &options, false).read(Ascii::PassOver)
}

#[test]
fn an_object_of_a_registrys_own_is_read_as_a_domain_or_is_unreadable() {
    let desk = Desk::new();
    let check = |total, inner: &str| {
        let known = "<rdedomain:domain><rdedomain:name>ONE</rdedomain:name><rdedomain:registrant>A</rdedomain:registrant></rdedomain:domain>";
        let own = format!("{known}<x:own xmlns:x='urn:other'>{inner}</x:own>");
        desk.check(named(&deposit(&[("rdeDomain", total)], &own)), &[])
    };
    let extended =
        "<rdedomain:name>TWO</rdedomain:name><rdedomain:registrant>B</rdedomain:registrant><x:more/>";
    assert_conflict(&desk, check(2, extended));
    for inner in [
        "<x:name>TWO</x:name>",
        "<x:list><x:item label='کتاب.example'/></x:list>",
        "<x:domain><x:name>plain.example</x:name></x:domain>",
        "<x:id/><rdedomain:name>plain.example</rdedomain:name>",
    ] {
        check(1, inner).exits(3).tells("none of RFC 9022's");
    }
    let section = "<x:more xmlns:x='urn:other'><x:name>TWO</x:name></x:more></deposit>";
    desk.check(named(&xml_model(1).replace("</deposit>", section)), &[]).exits(3).tells("none of RFC 9022's");
    check(1, "<x:name>ذ.م.م</x:name><x:mail>سارة@mail.example</x:mail>").exits(0);
    check(1, "<name xmlns='urn:ietf:params:xml:ns:rdeHost-1.0'>TWO</name>").exits(0);
}

#[test]
fn the_csv_model_leaves_no_doubt_to_a_warning() {
    let desk = Desk::new();
    let check = |counts: &[(&str, u32)], name: &str, fields: &str, row: &str| {
        desk.write("domain.csv", named("ONE\n")).write(&format!("{name}.csv"), named(row));
        let tables = csv_table("domain", "", "csvdomain:fName", "") + &csv_table(name, "", fields, "");
        desk.check(deposit(counts, &tables).replace("fName+", "fName parent='true'"), &[])
    };
    let (one, status) = ([("csvDomain", 1)], "csvdomain:fName csvdomain:fStatus");
    check(&one, "domainStatuses", status, "ONE,ok\n").exits(0);
    check(&[], "domainStatuses", status, "ONE,ok\n").exits(3).tells("no header");
    check(&one, "domainStatuses", status, "TWO,ok\n")
        .exits(3)
        .tells("none in this deposit's table of domains");
    check(&one, "domainNameServers", "csvdomain:fName rdecsv:fRoid", "ONE,H1\n")
        .exits(3)
        .tells("the host \"H1\"");
    check(&one, "premium", "csvdomain:fName", "TWO\n").exits(3).tells("premium");
    check(&one, "premium", "csvdomain:fName+", "ONE\n").exits(0);
}

/// What an object should give.
#[derive(PartialEq)]
enum Gives {
    Row,
    Fault,
    Nothing,
}

/// An object in one of the many ways that XML allows.
fn random_object(rng: &mut Rng, number: usize) -> (String, Gives) {
    let name = format!("{}.example", ace(&format!("كتاب{number}")));
    let mut pick =
        |choices: &[&'static str]| choices[if rng.u8(..3) == 0 { rng.usize(..choices.len()) } else { 0 }];
    let holder = pick(&[
        "H1",
        " H2\n",
        "A&amp;B",
        "&#x41;",
        "<![CDATA[</d:domain>]]>",
        "a<!-- -->b",
        "a\r\nb",
        "",
        "é",
    ]);
    let servers = pick(&[
        "<d:ns>\n<domain:hostObj>b.test</domain:hostObj><domain:hostObj>a.test</domain:hostObj></d:ns>",
        "<d:ns><domain:hostAttr><domain:hostName>c.test</domain:hostName><domain:hostAddr ip='v4'/></domain:hostAttr></d:ns>",
        "<d:ns xmlns:d='urn:other'><domain:hostObj>other.test</domain:hostObj></d:ns>",
        "<d:ns/>",
    ]);
    let more = pick(&[
        "<d:status s=\"ok\"/>",
        "<d:status s='a>b' lang = \"en\" >&lt;x</d:status >",
        "<d:trnData><d:clID>inner</d:clID></d:trnData>",
        "<d:clID xmlns:d='urn:other'>other</d:clID>",
        "<d:clID/>",
        "<?note </d:domain> ?>",
        "<!-- <d:ns></d:ns></d:domain>\n -->",
    ]);
    let domain = format!(
        "<d:domain><d:name>{name}</d:name>{more}\n<d:registrant>{holder}</d:registrant>{servers}<d:clID>R</d:clID>\
         <d:idnTableId>ar</d:idnTableId><d:crDate>2013-03-14T00:00:00.0Z</d:crDate>\n</d:domain>"
    );
    let usual = domain.replace("d:", "rdedomain:");
    let bind = |prefix: &str, uri: &str| {
        domain.replacen("<d:domain", &format!("<d:domain xmlns:d='{uri}'"), 1).replace("d:", prefix)
    };
    const URI: &str = "urn:ietf:params:xml:ns:rdeDomain-1.0";
    let nndn = |state| {
        format!(
            "<rdenndn:NNDN><rdenndn:aName>{name}</rdenndn:aName><rdenndn:idnTableId>ar</rdenndn:idnTableId><rdenndn:originalName>{}.example</rdenndn:originalName>\
             <rdenndn:nameState mirroringNS='{}'>{state}</rdenndn:nameState></rdenndn:NNDN>",
            ace("كتاب0"),
            number % 2
        )
    };
    match rng.u8(..16) {
        0 => (bind("d:", URI), Gives::Row),
        1 => (bind("rdenndn:", URI).replace("xmlns:d=", "xmlns:rdenndn="), Gives::Row),
        2 => (bind("", URI).replace("xmlns:d=", "xmlns="), Gives::Row),
        3 => (bind("rdedomain:", "urn:other").replace("xmlns:d=", "xmlns:rdedomain="), Gives::Fault),
        4 => (format!("<!--{}-->", usual.replace("--", "").repeat(3)), Gives::Nothing),
        5 => (format!("<note><![CDATA[{}]]></note>", usual.replace("]]>", "").repeat(3)), Gives::Nothing),
        6 => (format!("<wrapper>{usual}{usual}</wrapper>"), Gives::Fault),
        7 => (nndn("mirrored"), Gives::Row),
        8 => (nndn("blocked"), Gives::Nothing),
        9 => {
            (usual.replace("rdedomain:domain", "x:own").replacen(">", " xmlns:x='urn:other'>", 1), Gives::Row)
        }
        _ => (usual, Gives::Row),
    }
}

#[test]
fn the_parallel_reader_agrees_with_the_xml_parser() {
    let (desk, mut rng) = (Desk::new(), Rng::with_seed(9022));
    for round in 0..60 {
        let objects: Vec<_> = (0..25).map(|number| random_object(&mut rng, number)).collect();
        let gap = ["", "\n", "\r\n  "][round % 3];
        let contents: String = objects.iter().flat_map(|(object, _)| [object.as_str(), gap]).collect();
        let mut xml = deposit(&[("rdeHost", 0)], &contents).into_bytes();
        let is_damaged = round % 2 == 1;
        if is_damaged {
            let at = rng.usize(xml.len() / 8..xml.len());
            match rng.choice(*b"<>&'\"/: \xFF\0").unwrap() {
                0 => xml.truncate(at),
                byte => xml[at] = byte,
            }
        }
        desk.write("input", xml);
        let whole = |input: Input| (dump(&input), input.warnings, input.ledger);
        let plain = read(&desk, |options| options.no_skim = true);
        if !is_damaged {
            let input = plain.as_ref().unwrap();
            let giving = |what| objects.iter().filter(|(_, gives)| *gives == what).count();
            assert_eq!(input.unreadable.len(), giving(Gives::Fault));
            assert_eq!(input.registrations.len(), giving(Gives::Row));
            assert!((0..input.registrations.len()).all(|row| input.registrations.get(row).table == "ar"));
        }
        let plain = plain.map(whole);
        for chunk_size in [1 << 20, rng.usize(20..2000)] {
            let parallel = read(&desk, |options| {
                options.chunk_size = Some(chunk_size);
                options.no_mmap = rng.bool();
            });
            assert_eq!(parallel.map(whole), plain, "round {round}, chunks of {chunk_size}");
        }
    }
}

#[test]
fn a_deposit_may_be_larger_than_the_window_and_so_may_an_object() {
    let domain = |number: usize| {
        let note = if number % 10 == 5 { 1_200_000 } else { 40_000 };
        format!(
            "<rdedomain:domain><rdedomain:name>{KAF}.zone{number:02}</rdedomain:name><note>{}</note></rdedomain:domain>\n",
            "x".repeat(note)
        )
    };
    let desk = Desk::new();
    desk.write("input", deposit(&[("rdeDomain", 40)], &(0..40).map(domain).collect::<String>()));
    for no_mmap in [false, true] {
        let input = read(&desk, |options| {
            options.chunk_size = Some(4096);
            options.no_mmap = no_mmap;
        });
        let input = input.unwrap();
        assert_eq!(input.unreadable, []);
        assert!((0..40).all(|row| input.registrations.get(row).line == row as u64 + 5));
    }
}

#[test]
fn the_namespace_of_one_object_is_not_the_next_ones() {
    let desk = Desk::new();
    let deposit = "<r:deposit type='FULL' xmlns:r='urn:ietf:params:xml:ns:rde-1.0' xmlns='urn:ietf:params:xml:ns:rdeDomain-1.0'>\
        <r:contents><header xmlns='urn:ietf:params:xml:ns:rdeHeader-1.0'><tld>example</tld></header>\
        <domain><name>xn--mgbce3h.example</name></domain></r:contents></r:deposit>";
    desk.check(deposit, &[]).exits(0);
    assert_eq!(desk.columns("labels", &["u_label"]), ["كتاب"]);
}

#[test]
fn every_member_with_the_name_of_a_deposits_file_is_read() {
    let xml =
        deposit(&[("csvDomain", 2)], &csv_table("domain", "", "csvdomain:fName csvregistrar:fGurid", ""));
    let (desk, one, two) = (Desk::new(), format!("{KAF}.example,7\n"), format!("{KEHEH}.example,8\n"));
    let members = [("z.xml", xml.as_bytes()), ("domain.csv", one.as_bytes()), ("domain.csv", two.as_bytes())];
    for archive in [tar(&members), tar(&[&members[..], &members[1..]].concat())] {
        desk.check(archive, &[]).exits(1).tells("all are read");
        assert_eq!(desk.columns("clusters", &["verdict"]), ["conflict"]);
    }
}
