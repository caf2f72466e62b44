//! Writes notices. A *notice* is a page and a CSV that tell one registrar what a stored report finds in its names.
//!
//! `report` reads the stored report, `items` turns its findings into rows for each recipient, `remedy` decides what a
//! row may ask for, and `message`, `page` and `csv` put the rows into words.

mod csv;
mod files;
mod item;
mod items;
mod message;
mod migration;
mod page;
mod recipients;
mod remedy;
mod report;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use self::item::Item;
use self::page::NoticePages;
use self::report::NoticeReport;
use crate::date;
use crate::error::{Error, Result};
use crate::input::{Progress, dates};
use crate::report::html::templates::Templates;
use crate::report::outbox::Outbox;
use crate::text::given;
use crate::wording::Wording;

/// What [`notices`] includes, and how the notices are worded.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct NoticeOptions {
    /// Includes exempt findings too.
    pub all: bool,
    /// `en`, `ar`, `fa`, or the tag of the language that `wording` adds. `None` is English.
    pub language: Option<String>,
    /// A Fluent file that replaces messages of the language, or has all of them.
    pub wording: Option<PathBuf>,
    /// The sender.
    pub from: Option<String>,
    /// Whom to ask.
    pub contact: Option<String>,
    /// The day by which to act, such as `2027-01-31`.
    pub due: Option<String>,
}

/// What [`notices`] wrote.
#[derive(Debug)]
#[non_exhaustive]
pub struct Notices {
    /// The notices in order of registrar. The notice for names without a registrar comes first.
    pub written: Vec<Notice>,
    /// How many findings were left out as exempt.
    pub exempt: u64,
    /// Warnings about the options.
    pub warnings: Vec<String>,
}

/// One registrar's notice.
#[derive(Debug)]
#[non_exhaustive]
pub struct Notice {
    /// The registrar's id, or else its name. It is `None` in the notice for names without a registrar, which is for
    /// the registry itself.
    pub registrar: Option<String>,
    /// The registrar's name, where the input has one.
    pub registrar_name: Option<String>,
    /// How many names the notice is about.
    pub names: u64,
    /// The page to send.
    pub page: PathBuf,
    /// The same names as CSV.
    pub csv: PathBuf,
}

/// Does what `idn-audit notices` does: reads a report folder, and writes a page and a CSV for each
/// registrar whose names have a finding, or are the other name of one.
///
/// A notice names the other name of a collision, but never its registrant, registrar or name servers.
/// The new notices replace all earlier ones in `folder` at once, and other files there are left alone.
/// An incomplete report is refused.
///
/// ```
/// use idn_audit::{NoticeOptions, Options, Profile};
///
/// # let scratch = tempfile::tempdir()?;
/// # let [report, outbox] = ["audit-report", "notices"].map(|name| scratch.path().join(name));
/// let profiles = [Profile::load("icann-ar-2021")?];
/// idn_audit::check(&["sample-data/registry.csv".into()], &profiles, &Options::default(), &report)?;
///
/// let notices = idn_audit::notices(&report, &NoticeOptions::default(), &outbox)?;
/// let qalam = notices.written.iter().find(|notice| notice.registrar.as_deref() == Some("Qalam Registrar"));
/// assert!(qalam.unwrap().page.is_file());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn notices(
    report: impl AsRef<Path>,
    options: &NoticeOptions,
    folder: impl AsRef<Path>,
) -> Result<Notices> {
    let folder = folder.as_ref();
    let wording = Wording::new(options.language.as_deref().unwrap_or("en"), options.wording.as_deref())?;
    let due = options.due.as_deref().map(dates::parse_certain).transpose();
    let due = due.map_err(|error| Error::new(format!("--due {error}")))?.map(date::to_day);
    let report = NoticeReport::open(report.as_ref())?;
    let mut warnings = wording.warnings.clone();
    if let Some(due) = due.as_ref().filter(|due| report.time.get(..10).is_some_and(|day| due.as_str() < day))
    {
        warnings.push(format!("--due {due} is before the day of the audit"));
    }
    let [from, contact] =
        [&options.from, &options.contact].map(|text| text.as_deref().filter(|text| !text.trim().is_empty()));
    let pages = NoticePages { report: &report, wording: &wording, from, contact, due };

    let items = items::read(&report, options.all)?;
    let by_registrar: Vec<&[Item]> =
        items.all.chunk_by(|one, other| one.recipient.key == other.recipient.key).collect();
    let stems = files::stems(by_registrar.iter().map(|items| items[0].recipient.key.as_str()));
    let planned = stems.iter().flat_map(|stem| files::pair(stem)).collect();
    let outbox = Outbox::open(folder, planned, files::is_notice)?;
    let templates = Templates::new()?;
    let write = |(&items, stem): (&&[Item], &String)| {
        let [page, csv] = files::pair(stem);
        let html = pages.render(&templates, items, stem)?;
        outbox.write(&page, |file| Ok(file.write_all(html.as_bytes())?))?;
        outbox.write(&csv, |file| csv::write(&report, &wording, items, stem, file))?;
        let recipient = &items[0].recipient;
        let [id, name] = [&recipient.id, &recipient.name].map(|text| given(text).map(str::to_owned));
        Ok(Notice {
            registrar: id.or(name.clone()),
            registrar_name: name,
            names: item::count_names(items),
            page: folder.join(page),
            csv: folder.join(csv),
        })
    };
    let written = by_registrar.par_iter().zip(&stems).map(write).collect::<Result<_>>()?;
    outbox.commit(&Progress::default())?;
    Ok(Notices { written, exempt: items.exempt, warnings })
}
