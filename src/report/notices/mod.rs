//! Notices: for each registrar, a page and a CSV of what a stored report finds in its own names.

mod files;
mod items;
mod migration;
mod render;
mod wording;

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::folder::Staging;
use super::html::templates::Templates;
use crate::error::Result;
use items::{Item, Report};

/// What [`notices`] includes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct NoticeOptions {
    /// Exempt findings too.
    pub all: bool,
}

/// What [`notices`] wrote.
#[derive(Debug)]
#[non_exhaustive]
pub struct Notices {
    /// In order of registrar, after the one for names that have none.
    pub written: Vec<Notice>,
    /// False if the audit could not read all its input, so that names may be missing.
    pub is_complete: bool,
}

/// One registrar's notice.
#[derive(Debug)]
#[non_exhaustive]
pub struct Notice {
    /// `None` for the names that have no registrar. That notice is for the registry itself.
    pub registrar: Option<String>,
    /// How many names it is about.
    pub names: u64,
    /// The page to send.
    pub page: PathBuf,
    /// The same names as CSV.
    pub csv: PathBuf,
}

/// Does what `idn-audit notices` does: reads a report folder, and writes a page and a CSV for each
/// registrar that has something to act on.
///
/// A notice names the other name of a collision, but never its registrant, registrar or name servers.
/// The new notices replace all earlier ones in `folder` at once, and other files there are left alone.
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
    let report = Report::open(report.as_ref())?;
    let items = report.items(options)?;
    let by_registrar: Vec<&[Item]> = items.chunk_by(|one, other| one.registrar == other.registrar).collect();
    let stems = files::stems(by_registrar.iter().map(|items| items[0].registrar.as_str()));

    let planned = stems.iter().flat_map(|stem| files::pair(stem)).collect();
    let staging = Staging::new(folder, planned, files::find_own)?;
    let templates = Templates::new()?;
    let write = |(&items, stem): (&&[Item], &String)| {
        let [page, csv] = files::pair(stem);
        let html = render::page(&templates, &report, items, stem)?;
        staging.write(&page, |file| Ok(file.write_all(html.as_bytes())?))?;
        staging.write(&csv, |file| render::csv(items, stem, file))?;
        Ok(Notice {
            registrar: Some(items[0].registrar.clone()).filter(|registrar| !registrar.is_empty()),
            names: items::count_names(items),
            page: folder.join(page),
            csv: folder.join(csv),
        })
    };
    let written = by_registrar.par_iter().zip(&stems).map(write).collect::<Result<_>>()?;
    staging.commit()?;
    Ok(Notices { written, is_complete: report.complete })
}
