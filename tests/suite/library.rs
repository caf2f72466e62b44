//! What a Rust caller gets.

use idn_audit::{Audit, ErrorKind, Options, Profile, ReportTable};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::support::{Desk, project};

#[test]
fn typed_rows_and_arrow_batches_are_the_reports_tables() {
    let (desk, mut options) = (Desk::new(), Options::default());
    options.waivers = Some(project("sample-data/waivers.csv").into());
    let [from, to] = ["bazaar-2012", "icann-ar-2021"].map(|name| Profile::load(name).unwrap());
    let inputs = [project("sample-data/registry.csv").as_str().into()];
    let audit = Audit::migrate(&inputs, &from, &to, &options).unwrap();
    audit.write_report(desk.path("audit-report")).unwrap();

    for &table in ReportTable::ALL {
        let file = std::fs::File::open(desk.path(&format!("audit-report/{table}.parquet"))).unwrap();
        let stored = ParquetRecordBatchReaderBuilder::try_new(file).unwrap().build().unwrap();
        let (stored, frame) =
            (stored.map(Result::unwrap).collect::<Vec<_>>(), audit.table(table).unwrap().unwrap());
        let whole = |batches| arrow::compute::concat_batches(&frame.schema, batches).unwrap();
        assert_eq!(whole(&stored), whole(&frame.batches), "{table}");
    }
    let labels = audit.labels().map(|label| format!("{} {}", label.domain, label.status));
    assert_eq!(labels.collect::<Vec<_>>(), desk.columns("labels", &["domain", "status"]));
    let clusters = audit.clusters().map(|cluster| format!("{} {}", cluster.cluster_id, cluster.verdict));
    assert_eq!(clusters.collect::<Vec<_>>(), desk.columns("clusters", &["cluster_id", "verdict"]));
    let changes = audit.changes().map(|name| format!("{} {}", name.domain, name.change));
    assert_eq!(changes.collect::<Vec<_>>(), desk.columns("changes", &["domain", "change"]));

    let audit = Audit::check(&inputs, [&to], &Options::default()).unwrap();
    assert!(audit.changes().next().is_none() && audit.table(ReportTable::Changes).unwrap().is_none());
}

#[test]
fn an_error_tells_its_kind_its_file_and_its_line() {
    let desk = Desk::new();
    desk.write("names", "كتاب\n")
        .write("w.csv", "domain,code\nكتاب,nonsense\n")
        .write("p.toml", "\ncolour = 1\n");
    let policy = desk.path("p.toml").display().to_string();
    let error = Profile::load(&policy).unwrap_err();
    assert_eq!((error.kind(), error.file(), error.line()), (ErrorKind::Profile, Some(&policy[..]), Some(2)));
    assert_eq!(error.to_string(), format!("{policy}:2: {}", error.cause()));

    let profiles = [Profile::load("icann-ar-2021").unwrap()];
    let kind = |input: &str, output: &str, choose: &dyn Fn(&mut Options)| {
        let mut options = Options::default();
        choose(&mut options);
        idn_audit::check(&[desk.path(input)], &profiles, &options, desk.path(output)).err().unwrap().kind()
    };
    assert_eq!(kind("absent", "out", &|_| {}), ErrorKind::Input);
    assert_eq!(kind("names", "", &|_| {}), ErrorKind::Output);
    assert_eq!(
        kind("names", "out", &|options| options.input.origin = Some("a b".into())),
        ErrorKind::Options
    );
    assert_eq!(
        kind("names", "out", &|options| options.waivers = Some(desk.path("w.csv"))),
        ErrorKind::Waivers
    );
    assert_eq!(
        kind("names", "out", &|options| options.baseline = Some(desk.path("absent"))),
        ErrorKind::Report
    );
    assert_eq!(kind("names", "out", &|options| options.input.progress.stop()), ErrorKind::Stopped);
}

#[test]
fn ignore_leaves_out_a_frame_by_its_name() {
    use std::sync::Arc;

    use arrow::array::{ArrayRef, RecordBatch, StringArray};

    let frame = |name: &str| {
        RecordBatch::try_from_iter([("domain", Arc::new(StringArray::from(vec![name])) as ArrayRef)])
            .unwrap()
            .into()
    };
    let (profile, mut options) = (Profile::load("icann-ar-2021").unwrap(), Options::default());
    options.input.ignore.push("frame 2".to_owned());
    let audit = Audit::check(&[frame("كتاب.example"), frame("سفر.example")], [&profile], &options).unwrap();
    assert_eq!(Vec::from_iter(audit.labels().map(|label| label.u_label)), [Some("كتاب")]);
}
