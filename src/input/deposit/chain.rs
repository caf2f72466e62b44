//! Chooses the deposits to apply (RFC 8909 §2, §5.1).
//!
//! A repository's *chain* is its newest full deposit, the newest incremental one after that if there is
//! any, and the differential ones that follow by `prevId`. Its other deposits are *superseded*.

use std::collections::BTreeMap;
use std::path::Path;

use super::heading::DepositHeading;
use crate::error::{Error, Result};
use crate::input::provenance::DepositType::{self, Differential, Full, Incremental};
use crate::text::quoted;

/// One of the deposits that were given.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    /// The deposit's place among those that were given.
    pub number: usize,
    pub heading: &'a DepositHeading,
    pub path: &'a Path,
}

/// Returns each repository's chain as its deposits' numbers, from the full deposit on.
pub(super) fn choose(links: &[Link]) -> Result<Vec<Vec<usize>>> {
    let mut repositories = BTreeMap::<_, Vec<Link>>::new();
    for &link in links {
        if link.heading.repository.is_none() && links.len() > 1 {
            return Err(link.refusal(
                "has no header that names its TLD, or is cut off before it, so its place among the other deposits is unknown; audit it alone",
            ));
        }
        repositories.entry(&link.heading.repository).or_default().push(link);
    }
    repositories.into_values().map(|links| Repository::new(links)?.chain()).collect()
}

impl Link<'_> {
    fn refusal(self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{} {cause}", self.heading)).in_file(self.path.display())
    }

    /// Whether this deposit was made again in place of one that failed verification. Neither RFC says whether
    /// a resent deposit keeps its id, so both cases count.
    fn is_resend_of(self, failed: Self) -> bool {
        let (own, failed) = (self.heading, failed.heading);
        let is_same_deposit = match own.id == failed.id {
            true => own.instant() >= failed.instant() && (own.kind == failed.kind || own.is_full()),
            false => {
                own.instant() == failed.instant()
                    && own.kind == failed.kind
                    && own.prev_id.as_ref() != Some(&failed.id)
                    && failed.prev_id.as_ref() != Some(&own.id)
            }
        };
        is_same_deposit && own.resend > failed.resend
    }

    fn follows(self, ids: &[&str]) -> bool {
        self.heading.prev_id.as_deref().is_some_and(|id| ids.contains(&id))
    }
}

/// The deposits of one repository, oldest first.
struct Repository<'a>(Vec<Link<'a>>);

impl<'a> Repository<'a> {
    fn new(mut links: Vec<Link<'a>>) -> Result<Self> {
        links.sort_by_key(|link| (link.heading.age(), link.path));
        for link in links.iter().filter(|_| links.len() > 1) {
            if link.heading.instant().is_none() {
                return Err(link.refusal(
                    "has no watermark such as 2026-01-31T00:00:00Z, so its place among the other deposits is unknown; audit it alone",
                ));
            }
            // Only ICANN's file name tells a thin file from a full deposit.
            if link.path.file_name().is_some_and(|name| name.to_string_lossy().contains("_thin_S")) {
                return Err(link.refusal(
                    "is named as a thin file, which has no registrants and is no part of a chain; leave it out",
                ));
            }
        }
        Ok(Self(links))
    }

    /// The deposits of a type that were not resent.
    fn standing(&self, kind: DepositType) -> impl Iterator<Item = Link<'a>> {
        let is_resent = |link: Link| self.0.iter().any(|other| other.is_resend_of(link));
        self.0.iter().copied().filter(move |&link| link.heading.kind == kind && !is_resent(link))
    }

    /// The ids by which a later deposit may name this one.
    fn ids(&self, link: Link<'a>) -> Vec<&'a str> {
        let failed = self.0.iter().filter(|&&other| link.is_resend_of(other));
        failed.chain([&link]).map(|link| link.heading.id.as_str()).collect()
    }

    fn newest(&self, kind: DepositType, since: Option<Link>) -> Result<Option<Link<'a>>> {
        let start = since.and_then(|link| link.heading.instant());
        let links: Vec<Link> = self.standing(kind).filter(|link| link.heading.instant() >= start).collect();
        match links[..] {
            [.., other, last] if other.heading.age() == last.heading.age() => Err(last.refusal(format!(
                "has the same watermark and resend as {} in {}; give only one of them",
                other.heading,
                other.path.display()
            ))),
            _ => Ok(links.last().copied()),
        }
    }

    fn chain(&self) -> Result<Vec<usize>> {
        let Some(full) = self.newest(Full, None)? else { return Err(without_full(self.0[0])) };
        // An incremental deposit has all changes since the full one, and so replaces the deposits between.
        let incremental = self.newest(Incremental, Some(full))?;
        let mut chain: Vec<usize> =
            std::iter::once(full).chain(incremental).map(|link| link.number).collect();
        let mut last = incremental.unwrap_or(full);
        let (start, mut ids) = (last.heading.instant(), self.ids(last));
        let older = self.0.iter().filter(|link| link.heading.instant() < start);
        let older: Vec<&str> = older.map(|link| link.heading.id.as_str()).collect();

        let mut waiting = Vec::new();
        for link in self.standing(Differential) {
            if link.heading.instant() > start || link.follows(&ids) {
                waiting.push(link);
            } else if link.heading.instant() == start && link.follows(&older) {
                // A registry may make two deposits of one state, and the next day's may follow either.
                ids.extend(self.ids(link));
            } else if link.heading.instant() == start {
                waiting.push(link);
            }
        }
        let mut passed = Vec::new();
        while let Some(&oldest) = waiting.first() {
            let next: Vec<Link> = waiting.extract_if(.., |link| link.follows(&ids)).collect();
            let link = match next[..] {
                [link] => link,
                [] => return Err(unlinked(oldest, last, oldest.follows(&passed) || oldest.follows(&older))),
                [one, other, ..] => {
                    return Err(other.refusal(format!(
                        "and {} in {} both follow {}, and neither is a resend; give only the right one",
                        one.heading,
                        one.path.display(),
                        last.heading
                    )));
                }
            };
            if link.heading.instant() < last.heading.instant() {
                let cause = format!("follows {}, but has an earlier watermark; check both", last.heading);
                return Err(link.refusal(cause));
            }
            chain.push(link.number);
            passed.extend(std::mem::replace(&mut ids, self.ids(link)));
            last = link;
        }
        Ok(chain)
    }
}

fn without_full(oldest: Link) -> Error {
    let DepositHeading { kind, repository, prev_id, .. } = oldest.heading;
    let kind = if *kind == Incremental { "an incremental" } else { "a differential" };
    let of = repository.as_deref().map(|name| format!(" of {}", quoted(name))).unwrap_or_default();
    let previous = prev_id.as_deref().map(|id| format!("; this one follows the deposit {}", quoted(id)));
    let cause = format!(
        "{kind} deposit alone cannot be audited: it holds only changes, and would look clean. Give the last full deposit{of}, and all deposits since{}",
        previous.unwrap_or_default()
    );
    Error::new(cause).in_file(oldest.path.display())
}

/// The refusal of a deposit that does not follow the last one of the chain.
fn unlinked(link: Link, last: Link, is_previous_given: bool) -> Error {
    link.refusal(match link.heading.prev_id.as_deref().map(quoted) {
        None => "has no prevId, so the deposit that it follows is unknown; make it again".to_owned(),
        Some(id) if is_previous_given => format!(
            "follows the deposit {id}, but {} has come since, so the chain forks; give only the right one",
            last.heading
        ),
        Some(id) => format!(
            "follows the deposit {id}, which is missing: the chain ends at {}; give the missing deposit too",
            last.heading
        ),
    })
}
