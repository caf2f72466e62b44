//! Writes statements. A *statement* is a page that says what a stored report checked and found in one zone, and names
//! no holder.
//!
//! A registry hands a statement to its regulator. So a statement is made only from the fields that `report` and
//! `findings` read, and none of those is a holder, a registrar, a name server, a waiver's reason or a message.

mod checks;
mod findings;
mod page;
mod report;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

pub use checks::CheckResult;

use crate::error::Result;
use crate::input::Progress;
use crate::name::domain::ROOT;
use crate::report::outbox::Outbox;
use crate::report::summary::ZoneSummary;
use crate::text::hex;
use findings::ZoneFindings;
use page::Pages;
use report::StatementReport;

/// Which zones get a [`statement`], and who issues it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct StatementOptions {
    /// The zones, in A-label or U-label form; `.` is the root. If the list is empty, every zone of the report gets a
    /// statement.
    pub zones: Vec<String>,
    /// Who issues the statements.
    pub from: Option<String>,
    /// If another thread calls [`Progress::stop`] before the new pages are put in place, the folder stays as it was.
    pub progress: Arc<Progress>,
}

/// One zone's statement.
#[derive(Debug)]
#[non_exhaustive]
pub struct Statement {
    /// The zone in A-label form; `.` is the root.
    pub zone: String,
    /// How many IDNs the zone has.
    pub idns: u64,
    /// How many of the zone's checks have each result, under all profiles.
    pub checks: BTreeMap<CheckResult, u64>,
    /// The page to hand over.
    pub page: PathBuf,
}

/// Does what `idn-audit statement` does: reads a report folder, and writes a page for each zone.
///
/// A page says of each check whether it passed, failed, was made in part or was not made. It names no holder,
/// registrar or name server. The new pages replace all earlier ones in `folder` at once, and other files there are
/// left alone. An incomplete report is refused, and so is one from before reports had results for each zone.
///
/// ```
/// use idn_audit::{CheckResult, Options, Profile, StatementOptions};
///
/// # let scratch = tempfile::tempdir()?;
/// # let [report, outbox] = ["audit-report", "statements"].map(|name| scratch.path().join(name));
/// let profiles = [Profile::load("icann-ar-2021")?];
/// idn_audit::check(&["sample-data/registry.csv".into()], &profiles, &Options::default(), &report)?;
///
/// let mut options = StatementOptions::default();
/// options.zones = vec!["example".to_owned()];
/// let statements = idn_audit::statement(&report, &options, &outbox)?;
/// assert_eq!(statements[0].page, outbox.join("example.html"));
/// assert!(statements[0].checks[&CheckResult::Failed] > 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn statement(
    report: impl AsRef<Path>,
    options: &StatementOptions,
    folder: impl AsRef<Path>,
) -> Result<Vec<Statement>> {
    let (report, folder) = (StatementReport::open(report.as_ref())?, folder.as_ref());
    let zones = report.choose_zones(&options.zones)?;
    let findings = findings::read(&report, &zones)?;
    let pages = Pages::new(&report, options.from.as_deref().filter(|from| !from.trim().is_empty()))?;

    let has_root = report.zones().iter().any(|zone| zone.zone == ROOT);
    let stems: Vec<String> = zones.iter().map(|zone| stem(&zone.zone, has_root)).collect();
    let file = |stem: &String| format!("{stem}.html");
    let planned = stems.iter().map(file).collect();
    let outbox = Outbox::open(folder, planned, |file| file.is_page_marked("idn-audit-statement"))?;
    let write = |((zone, findings), stem): ((&&ZoneSummary, &ZoneFindings), &String)| {
        let (html, checks) = pages.render(zone, findings, stem)?;
        outbox.write(&file(stem), |sink| Ok(sink.write_all(html.as_bytes())?))?;
        Ok(Statement { zone: zone.zone.clone(), idns: zone.idns, checks, page: folder.join(file(stem)) })
    };
    let written = zones.par_iter().zip(&findings).zip(&stems).map(write).collect::<Result<_>>()?;
    outbox.commit(&options.progress)?;
    Ok(written)
}

/// A zone's file name without its extension. `has_root` says that the report has the root zone.
///
/// A zone file can put any byte in a name, and a name can be longer than a file's name may be.
fn stem(zone: &str, has_root: bool) -> String {
    const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
    const LONGEST: usize = 200;
    match utf8_percent_encode(zone, UNSAFE).to_string() {
        _ if zone == ROOT => "root".to_owned(),
        // No zone's name ends in a dot here, so a dot keeps the TLD `root` apart from the root zone.
        name if name == "root" && has_root => name + ".",
        name if name.len() > LONGEST => format!("{}+{}", &name[..LONGEST], hex(&Sha256::digest(zone)[..8])),
        name => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_zone_has_a_file_name_of_its_own_within_the_folder() {
        assert_eq!([stem(".", true), stem("root", true), stem("root", false)], ["root", "root.", "root"]);
        assert_eq!(stem("co.xn--mgba3a4f16a", false), "co.xn--mgba3a4f16a");
        assert_eq!(stem("a/..\\b", false), "a%2F..%5Cb");
        let [one, other] = ["a", "b"].map(|last| stem(&("long.".repeat(50) + last), false));
        assert!(one != other && one.len() < 250);
    }
}
