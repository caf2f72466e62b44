//! From a name as a dump has it to the registration that it stands for.

use super::ledger::Reason;
use super::{Ascii, Settings, mojibake};
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, BadName, MAX_NAME, ROOT};
use crate::words::quoted;

/// How a dump writes its names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Naming {
    /// Perhaps as a host under the registration.
    #[default]
    Loose,
    /// Each is a registration as it stands, as in a deposit.
    Exact,
    /// As `Loose`, but from the TLD down.
    Reversed,
}

/// What a name turned out to be.
pub(super) enum Located<'s> {
    /// An IDN, and whether the host before it has another.
    Idn {
        domain: &'s str,
        has_idn_host: bool,
    },
    /// A registration with an ASCII label, if it is to be kept.
    Ascii(Option<&'s str>),
    PassedOver(Reason),
}

impl<'s> Located<'s> {
    /// The registration, if it gets a row.
    pub fn domain(&self) -> Option<&'s str> {
        match *self {
            Self::Idn { domain, .. } => Some(domain),
            Self::Ascii(kept) => kept,
            Self::PassedOver(_) => None,
        }
    }
}

/// `zone` is the row's value for that role, and `name` a buffer. An error makes the row unreadable.
#[inline]
pub(super) fn locate<'s>(
    typed: &str,
    zone: &str,
    naming: Naming,
    name: &'s mut String,
    settings: &Settings,
) -> Result<Located<'s>, String> {
    let bad = |why: BadName| match why {
        BadName::Empty => "the row has no domain name".to_owned(),
        BadName::NotAName if typed.contains("://") || typed.trim().starts_with('\'') => {
            format!(
                "{} is not a domain name; export the names alone, with no scheme, path or single quotes",
                quoted(typed)
            )
        }
        BadName::NotAName if typed.trim().contains("  ") => {
            format!(
                "{} is not a domain name; if it is a row with its columns aligned, export them as CSV",
                quoted(typed)
            )
        }
        why => format!("the name {} {why}", quoted(typed)),
    };
    let origin = settings.origin.as_deref();
    name.clear();
    mojibake::check(typed).map_err(|why| format!("the name {} {why}", quoted(typed)))?;
    domain::normalise_into(typed, name).map_err(bad)?;
    if naming == Naming::Reversed {
        *name = name.rsplit('.').collect::<Vec<_>>().join(".");
    }
    if (origin.is_some() || !zone.is_empty()) && !domain::trim(typed).ends_with('.') {
        complete(name, origin, zone).map_err(|why| format!("the zone {} {why}", quoted(zone)))?;
    }
    if name.len() > MAX_NAME {
        return Err(bad(BadName::TooLong));
    }
    let name = name.as_str();
    let is_inside = origin.is_none_or(|origin| domain::part_under(name, origin).is_some());
    let domain = match (naming, origin) {
        (Naming::Exact, _) => name,
        (_, Some(origin)) if is_inside => registered_under(name, origin),
        _ => domain::registered_part(name),
    };
    let host = &name[..name.len() - domain.len()];
    let is_idn = domain.starts_with(ACE_PREFIX);
    if !domain::is_host_text(name.as_bytes()) {
        // A stray character in the IDN label is that label's fault; elsewhere, it spoils the name.
        let (label, zone) = domain::split(domain);
        let has_more_than_a_name =
            label.contains(['\n', '\r', '\t', '"']) || label.match_indices(ACE_PREFIX).nth(1).is_some();
        if name.contains('?') {
            return Err(bad(BadName::LostCharacters));
        } else if !is_idn
            || has_more_than_a_name
            || !domain::is_host_text(host.as_bytes())
            || !domain::is_host_text(zone.as_bytes())
        {
            return Err(bad(BadName::NotAName));
        }
    }
    let is_kept = is_idn || settings.ascii.keeps(domain.as_bytes());
    match origin {
        Some(origin) if origin == name && domain::has_idn(name) => Ok(Located::PassedOver(Reason::ZoneName)),
        Some(origin) if origin == name => Ok(Located::Ascii(None)),
        Some(origin) if !is_inside && (is_kept || domain::has_idn(name)) => {
            let is_reversed = origin.rsplit('.').zip(name.split('.')).all(|(own, label)| own == label);
            let hint = if is_reversed {
                "; if these are reversed names, head their column reversed_domain"
            } else {
                ""
            };
            Err(format!("the name {} is outside --origin {origin}{hint}", quoted(typed)))
        }
        _ if is_idn => Ok(Located::Idn { domain, has_idn_host: domain::has_idn(host) }),
        _ if is_kept => Ok(Located::Ascii(Some(domain))),
        _ if naming != Naming::Exact && is_inside && matches!(settings.ascii, Ascii::Sieve(_)) => {
            Ok(Located::Ascii(other_level(name, domain, settings)))
        }
        _ => Ok(Located::Ascii(None)),
    }
}

/// Nothing shows at which level an ASCII name is registered: `cup.com.example` and `www.cup.example`
/// may both be `cup`. This is the longest end of it, other than the one `tried`, that is kept.
fn other_level<'s>(name: &'s str, tried: &str, settings: &Settings) -> Option<&'s str> {
    let zone = settings.origin.as_deref().filter(|&origin| origin != ROOT).unwrap_or_default();
    let ends = std::iter::successors(Some(name), |end| end.split_once('.').map(|(_, parent)| parent));
    ends.take_while(|end| end.len() > zone.len() && end.contains('.')).find(|end| {
        end.len() != tried.len() && !end.starts_with(ACE_PREFIX) && settings.ascii.keeps(end.as_bytes())
    })
}

/// Puts a bare label in `--origin`, or else in its row's zone.
fn complete(name: &mut String, origin: Option<&str>, zone: &str) -> Result<(), BadName> {
    let is_bare = !name.contains('.');
    match origin {
        Some(ROOT) => {}
        Some(origin) if is_bare => name.extend([".", origin]),
        Some(_) => {}
        // A column headed `zone` or `extension` may hold numbers of another kind.
        None if !zone.contains(char::is_alphabetic) => {}
        None if is_bare => {
            name.push('.');
            domain::normalise_into(zone.strip_prefix('.').unwrap_or(zone), name)?;
        }
        // In `www.xn--…` the IDN would pass for a TLD, though the row names another.
        None if domain::has_idn(name) && !domain::registered_part(name).starts_with(ACE_PREFIX) => {
            let zone = domain::normalise(zone.strip_prefix('.').unwrap_or(zone))?;
            if *name != zone && domain::part_under(name, &zone).is_none() {
                name.extend([".", &zone]);
            }
        }
        None => {}
    }
    Ok(())
}

/// The label directly under the origin, unless that is ASCII and a deeper one is an IDN: registries
/// sell under `com.example` too. Of several IDNs it is the one nearest the origin.
fn registered_under<'s>(name: &'s str, origin: &str) -> &'s str {
    let Some(direct) = domain::part_under(name, origin) else { return name };
    let mut deeper = direct;
    while !deeper.starts_with(ACE_PREFIX) {
        match domain::part_under(name, deeper) {
            Some(next) => deeper = next,
            None => return direct,
        }
    }
    deeper
}
