//! Tests of the values that the readers hand on and that no table of a report shows.

use super::csv_model::CsvTables;
use super::csv_objects::{self, Hosts};
use super::document::Deposit;
use super::objects::{Contents, Hold};
use crate::input::builder::InputBuilder;
use crate::input::options::InputOptions;
use crate::input::settings::{Ascii, Settings};
use crate::source::File;

const URN: &str = "urn:ietf:params:xml:ns";

/// The statuses of each domain in a deposit with these contents. Its CSV files have the text `files`.
fn statuses(contents: &str, files: fn(&str) -> &'static str, no_skim: bool) -> Vec<String> {
    let options = InputOptions { no_skim, ..InputOptions::default() };
    let settings = Settings::new(&options, Ascii::Keep).unwrap();
    let file = |text: &str| File::of_bytes("-".into(), text.into(), &settings.access);
    let xml = format!(
        "<deposit type='FULL' xmlns='{URN}:rde-1.0' xmlns:d='{URN}:rdeDomain-1.0' xmlns:c='{URN}:rdeCsv-1.0' \
         xmlns:f='{URN}:csvDomain-1.0'><contents>{contents}</contents></deposit>"
    );
    let (deposit, mut builder) =
        (Deposit::read(&file(&xml), 0, Hold::All, &settings).unwrap(), InputBuilder::default());
    let beside = |name: &std::path::Path| vec![file(files(name.to_str().unwrap()))];
    let tables = CsvTables::find(&deposit.tables, &beside, 0, &mut builder).unwrap();
    let read =
        csv_objects::read_contents(&tables, &Hosts::new(), deposit.pass(Hold::All, &settings), &mut builder);
    let all: Vec<Contents> = read.unwrap().into_values().chain([deposit.contents]).collect();
    let objects = all.iter().flat_map(|contents| &contents.held).flat_map(|run| run.iter());
    objects.map(|(_, fields, _)| fields.status.to_owned()).collect()
}

#[test]
fn both_models_give_a_domains_statuses() {
    let expected = ["clientHold pendingDelete redemptionPeriod", ""];
    let xml = "<d:domain><d:name>a.example</d:name><d:status lang='en' s=' clientHold'>Unpaid</d:status>\
        <d:status s=\"pendingDelete\"/><d:rgpStatus s='redemptionPeriod'/><status s='other'/></d:domain>\
        <d:domain><d:name>b.example</d:name><d:status/><d:contact s='no'/></d:domain>";
    for no_skim in [false, true] {
        assert_eq!(statuses(xml, |_| "", no_skim), expected);
    }
    let table = |name: &str, fields: &str| {
        format!(
            "<c:csv name='{name}'><c:fields>{fields}</c:fields><c:files><c:file>{name}</c:file></c:files></c:csv>"
        )
    };
    let tables =
        table("domain", "<f:fName/>") + &table("domainStatuses", "<f:fName/><f:fStatus/><f:fRgpStatus/>");
    let files = |name: &str| match name {
        "domain" => "a.example\nb.example\n",
        _ => "a.example,clientHold,\nA.example,pendingDelete,redemptionPeriod\n",
    };
    assert_eq!(statuses(&format!("<f:contents>{tables}</f:contents>"), files, false), expected);
}
