//! What excuses a finding: a name's age, or a waiver.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;
use serde::Serialize;

use super::{Code, Names, Options, RawFinding};
use crate::error::{Error, Result, bail};
use crate::input::dates::{self, DAY};
use crate::input::{Registrations, read_small_csv};
use crate::name::domain;
use crate::words::{count, quoted};

/// One row of a waiver file.
#[derive(Debug, Clone, Serialize)]
pub struct Waiver {
    pub line: u64,
    pub domain: String,
    /// `None` covers every code.
    pub code: Option<Code>,
    pub reason: Option<String>,
    /// The last day on which it holds.
    pub expires: Option<String>,
    #[serde(skip)]
    is_expired: bool,
}

#[derive(Debug, Default)]
pub struct Exemptions {
    before: Option<i64>,
    /// By name, each with whether it has covered a finding.
    waivers: HashMap<String, Vec<(Waiver, AtomicBool)>>,
    file: String,
}

impl Exemptions {
    pub fn load(options: &Options) -> Result<Self> {
        let before = options.exempt_before.as_deref().map(dates::parse_certain).transpose();
        let mut exemptions = Self {
            before: before.map_err(|error| Error::new(format!("--exempt-before {error}")))?,
            ..Self::default()
        };
        if let Some(path) = &options.waivers {
            exemptions.file = path.display().to_string();
            let origin = options.input.origin.as_deref().and_then(|origin| domain::normalise(origin).ok());
            for waiver in
                read_waivers(path, origin.as_deref()).map_err(|error| error.in_file(path.display()))?
            {
                exemptions
                    .waivers
                    .entry(waiver.domain.clone())
                    .or_default()
                    .push((waiver, AtomicBool::new(false)));
            }
        }
        Ok(exemptions)
    }

    /// Whether a finding is exempt. Notes each waiver that covers it as used.
    pub(super) fn cover(&self, finding: &RawFinding, names: Names) -> bool {
        let mut is_waived = false;
        for (waiver, used) in self.waivers.get(names.domain(finding.row)).into_iter().flatten() {
            if !waiver.is_expired && waiver.code.is_none_or(|code| code == finding.code()) {
                used.store(true, Ordering::Relaxed);
                is_waived = true;
            }
        }
        // An old name does not excuse a new collision, so both names have to be old.
        let mut rows = [finding.row].into_iter().chain(finding.detail.related());
        is_waived
            || self.before.is_some_and(|before| {
                rows.all(|row| names.get(row).created.is_some_and(|created| created < before))
            })
    }

    /// The waivers that have expired, and those that covered nothing, in the file's order.
    pub fn idle_waivers(&self) -> (Vec<Waiver>, Vec<Waiver>) {
        let idle = self.waivers.values().flatten().filter(|(_, used)| !used.load(Ordering::Relaxed));
        let mut idle: Vec<Waiver> = idle.map(|(waiver, _)| waiver.clone()).collect();
        idle.sort_by_key(|waiver| waiver.line);
        idle.into_iter().partition(|waiver| waiver.is_expired)
    }

    pub(super) fn warnings(&self, registrations: &Registrations) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.before.is_some()
            && (0..registrations.len()).all(|row| registrations.get(row).created.is_none())
        {
            warnings.push("--exempt-before exempts nothing, as the input has no creation dates".to_owned());
        }
        let (expired, unused) = self.idle_waivers();
        for (waivers, state) in [(expired, "expired"), (unused, "unused")] {
            let each = waivers.iter().take(10).map(|waiver| {
                format!("{}:{}: the waiver for {} is {state}", self.file, waiver.line, waiver.domain)
            });
            warnings.extend(each);
            if waivers.len() > 10 {
                warnings.push(format!(
                    "{}: summary.json lists all {}",
                    self.file,
                    count(waivers.len() as u64, &format!("{state} waiver"))
                ));
            }
        }
        warnings
    }
}

fn read_waivers(path: &Path, origin: Option<&str>) -> Result<Vec<Waiver>> {
    const COLUMNS: [&str; 4] = ["domain", "code", "reason", "expires"];
    let (headers, rows) = read_small_csv(path)?;
    // A misspelt `code` or `expires` would widen every waiver.
    let is_near = |header: &&String| {
        !COLUMNS.contains(&header.as_str()) && ["code", "expir"].iter().any(|part| header.contains(part))
    };
    if let Some(header) = headers.iter().find(is_near) {
        bail!("the column {} is none of {}; rename it", quoted(header), COLUMNS.join(", "));
    }
    let today = chrono::Utc::now().timestamp_micros().div_euclid(DAY);
    let waiver = |line: u64, cells: &[String]| {
        let [name, code, reason, expires] = COLUMNS.map(|column| {
            cells
                .get(headers.iter().position(|header| header == column)?)
                .filter(|cell| !cell.is_empty())
                .cloned()
        });
        let name = name.unwrap_or_default();
        let domain = domain::normalise(&name)
            .map_err(|why| Error::new(format!("the name {} {why}", quoted(&name))))?;
        let domain = origin
            .filter(|_| !domain.contains('.'))
            .map_or(domain.clone(), |origin| domain::join(&domain, origin));
        let code = code.map(|code| match Code::named(&code.to_lowercase()) {
            Some(Code::UnreadableRecord) => bail!("an unreadable record cannot be waived"),
            Some(code) => Ok(code),
            None => bail!("{} is not a finding code, such as variant-conflict", quoted(&code)),
        });
        let last_day = expires.as_deref().map(dates::parse_certain).transpose()?;
        Ok(Waiver {
            line,
            domain,
            code: code.transpose()?,
            reason,
            expires,
            is_expired: last_day.is_some_and(|last| last.div_euclid(DAY) < today),
        })
    };
    rows.iter()
        .map(|(line, cells)| waiver(*line, cells).map_err(|error: Error| error.at_line(*line)))
        .collect()
}
