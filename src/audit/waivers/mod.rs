//! Waivers: findings that the registry has decided to accept.

mod read;

use std::num::NonZeroU32;

use hashbrown::HashMap;
use serde::Serialize;

use super::{Code, Names, Options, ProfileAudit, RawFinding};
use crate::error::Result;
use crate::input::dates::DAY;
use crate::profile::Profile;
use crate::words::count;

/// How many idle waivers of each kind get a warning of their own.
const MOST_TOLD: usize = 10;

/// One row of a waiver file.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Waiver {
    /// Its line or row in the file.
    pub line: u64,
    /// The name whose findings it covers.
    pub domain: String,
    /// `None` covers every code.
    pub code: Option<Code>,
    /// Why it was granted.
    pub reason: Option<String>,
    /// The last day on which it holds, as `2027-06-30`.
    pub expires: Option<String>,
    /// `None` covers every rule.
    pub rule: Option<String>,
    /// The start of that day.
    #[serde(skip)]
    pub(crate) last_day: Option<i64>,
}

impl Waiver {
    fn is_expired(&self, now: i64) -> bool {
        self.last_day.is_some_and(|last_day| last_day + DAY <= now)
    }

    /// Whether it fits a finding on its name.
    fn fits(&self, finding: &RawFinding, profile: &Profile) -> bool {
        let is_broken =
            |rule: &str| finding.detail.rule(profile).is_some_and(|own| own.eq_ignore_ascii_case(rule));
        self.code.is_none_or(|code| code == finding.code()) && self.rule.as_deref().is_none_or(is_broken)
    }
}

/// A waiver's place in its file, from 1.
#[derive(Debug, Clone, Copy)]
pub struct WaiverId(NonZeroU32);

#[derive(Debug, Default)]
pub struct Waivers {
    file: String,
    all: Vec<Waiver>,
    /// Those that have not expired.
    by_name: HashMap<String, Vec<WaiverId>>,
    now: i64,
    /// What was odd about the file.
    doubts: Vec<String>,
}

/// The waivers that excused nothing, in the file's order.
#[derive(Debug, Default)]
pub struct IdleWaivers {
    pub expired: Vec<Waiver>,
    pub unused: Vec<Waiver>,
}

impl Waivers {
    pub(super) fn load(options: &Options, now: i64) -> Result<Self> {
        let Some(path) = &options.waivers else { return Ok(Self::default()) };
        let (all, doubts) =
            read::read(path, &options.input).map_err(|error| error.in_file(path.display()))?;
        let mut by_name = HashMap::<String, Vec<WaiverId>>::new();
        for (number, waiver) in
            (1..).filter_map(NonZeroU32::new).zip(&all).filter(|(_, waiver)| !waiver.is_expired(now))
        {
            by_name.entry_ref(&waiver.domain).or_default().push(WaiverId(number));
        }
        Ok(Self { file: path.display().to_string(), all, by_name, now, doubts })
    }

    pub fn get(&self, id: WaiverId) -> &Waiver {
        &self.all[id.0.get() as usize - 1]
    }

    /// Of the waivers that cover a finding, the one that lasts longest.
    pub(super) fn covering(&self, finding: &RawFinding, names: Names, profile: &Profile) -> Option<WaiverId> {
        if self.by_name.is_empty() {
            return None;
        }
        let own = self.by_name.get(names.domain(finding.row))?.iter().copied();
        own.filter(|&id| self.get(id).fits(finding, profile))
            .max_by_key(|&id| self.get(id).last_day.unwrap_or(i64::MAX))
    }

    pub(super) fn idle(&self, names: Names, audits: &[ProfileAudit]) -> IdleWaivers {
        let mut idle = IdleWaivers::default();
        for waiver in &self.all {
            let covers_some = |row| {
                audits.iter().any(|audited| {
                    audited.findings.of(row).iter().any(|finding| waiver.fits(finding, audited.profile))
                })
            };
            if waiver.is_expired(self.now) {
                idle.expired.push(waiver.clone());
            } else if !names.find(&waiver.domain).is_some_and(covers_some) {
                idle.unused.push(waiver.clone());
            }
        }
        idle
    }

    pub(super) fn warnings(&self, idle: &IdleWaivers) -> Vec<String> {
        let file = &self.file;
        let mut warnings: Vec<String> = self.doubts.iter().map(|doubt| format!("{file}: {doubt}")).collect();
        for (waivers, state) in [(&idle.expired, "expired"), (&idle.unused, "unused")] {
            for Waiver { line, domain, .. } in waivers.iter().take(MOST_TOLD) {
                warnings.push(format!("{file}:{line}: the waiver for {domain} is {state}"));
            }
            if waivers.len() > MOST_TOLD {
                let all = count(waivers.len() as u64, &format!("{state} waiver"));
                warnings.push(format!("{file}: summary.json lists all {all}"));
            }
        }
        warnings
    }
}
