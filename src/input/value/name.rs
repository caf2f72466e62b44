//! Finds the registration that a name in a dump stands for. To *locate* `www.shop.example` gives `shop.example`
//! under `--origin example`.

use std::borrow::Cow;

use super::mojibake;
use crate::hint::{Cause, Hint};
use crate::input::ledger::Reason;
use crate::input::settings::Settings;
use crate::name::domain::{self, BadName, MAX_NAME, ROOT};
use crate::name::{ACE_PREFIX, ULabel, decode, has_ace_prefix, idna2008};
use crate::text::quoted;

/// What stands between several names in one cell.
pub const LIST_SEPARATORS: [char; 5] = [',', ';', '|', '،', '؛'];

/// How a dump writes its names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Naming {
    /// A name may be a host under the registration.
    #[default]
    Loose,
    /// Each name is a registration as it stands, as in a deposit.
    Exact,
    /// As `Loose`, but written from the TLD down.
    Reversed,
    /// As `Loose`, for a name that has passed [`is_normal_idn`].
    Normal,
}

/// What a name turned out to be.
pub enum Located<'s> {
    /// An IDN, and whether the host before it has another.
    Idn {
        domain: &'s str,
        has_idn_host: bool,
    },
    /// A registration with an ASCII label. `name` is the whole, at any level of which it may be registered.
    Ascii {
        domain: &'s str,
        name: &'s str,
    },
    /// An ASCII name that is the origin, or lies outside it.
    Unwanted,
    Skipped(Reason),
}

impl<'s> Located<'s> {
    /// The registration, if it gets a row.
    pub fn domain(&self, settings: &Settings) -> Option<&'s str> {
        match *self {
            Self::Idn { domain, .. } => Some(domain),
            Self::Ascii { domain, .. } => settings.ascii.keeps(domain.as_bytes()).then_some(domain),
            Self::Unwanted | Self::Skipped(_) => None,
        }
    }

    /// Nothing shows at which level an ASCII name is registered: `cup.com.example` and `www.cup.example`
    /// may both be `cup`. These are its other ends that are kept.
    pub fn other_levels(&self, settings: &Settings) -> impl Iterator<Item = &'s str> {
        let (name, tried) =
            if let Self::Ascii { domain, name } = *self { (name, domain.len()) } else { ("", 0) };
        let zone = settings.origin.as_deref().filter(|&origin| origin != ROOT).unwrap_or_default();
        let ends = domain::ancestry(name).take_while(|end| end.len() > zone.len() && end.contains('.'));
        ends.filter(move |end| {
            end.len() != tried && !end.starts_with(ACE_PREFIX) && settings.ascii.keeps(end.as_bytes())
        })
    }
}

/// Whether any label of a name, as it was typed, is an IDN.
pub fn is_idn(name: &str) -> bool {
    !name.is_ascii() || name.split('.').any(|label| has_ace_prefix(label.as_bytes()))
}

/// Whether a normalised label is in the root zone, or reserved for examples (RFC 2606).
pub fn is_tld(label: &str) -> bool {
    tld::exist(label) || ["example", "test"].contains(&label)
}

/// Whether a normalised label has only what may be registered.
fn may_be_tld(label: &str) -> bool {
    if !label.starts_with(ACE_PREFIX) {
        return !label.contains(['_', '*']);
    }
    let mut points = ULabel::new();
    is_tld(label) || decode(label, &mut points).is_ok() && idna2008::is_valid(&points)
}

/// Whether a normalised name starts with a TLD or `www`, and ends in an IDN that is no TLD. That IDN is then
/// more likely the registration than the zone.
pub fn looks_reversed(name: &str) -> bool {
    let (Some((first, _)), Some((_, last))) = (name.split_once('.'), name.rsplit_once('.')) else {
        return false;
    };
    last.starts_with(ACE_PREFIX) && !is_tld(last) && (is_tld(first) || first == "www")
}

/// Whether a normalised name starts as those of name servers do.
pub fn is_server(name: &str) -> bool {
    let (host, domain) = domain::split(name);
    let host = host.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
    ["ns", "dns"].contains(&host) && domain.contains('.')
}

/// The label of the registration that a name counts for, in its DNS form.
pub fn registered_label(typed: &str) -> Option<String> {
    let name = domain::normalise(&host_of(typed)).ok()?;
    Some(domain::split(domain::registered_part(&name)).0.to_owned())
}

/// A URL's host (RFC 3986 §3.2), or a name without a dot in front and a port behind.
#[inline]
pub fn host_of(typed: &str) -> Cow<'_, str> {
    let typed = domain::trim(typed);
    // A `?` alone is a lost letter.
    let has_path_or_query =
        || typed.contains('/') || typed.split_once('?').is_some_and(|(_, query)| query.contains('='));
    if memchr::memchr2(b'/', b'?', typed.as_bytes()).is_none() || !has_path_or_query() {
        let without_port = typed.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix(':');
        let typed =
            without_port.filter(|host| host.contains('.') && host.len() + 1 < typed.len()).unwrap_or(typed);
        return typed.strip_prefix('.').filter(|rest| !rest.is_empty()).unwrap_or(typed).into();
    }
    let is_scheme = |scheme: &str| scheme.bytes().all(|byte| byte.is_ascii_alphabetic());
    let after_scheme = typed.split_once("://").filter(|(scheme, _)| is_scheme(scheme)).map(|(_, rest)| rest);
    let authority = after_scheme.unwrap_or(typed).split(['/', '?', '#']).next().unwrap_or_default();
    let host = authority.rsplit('@').next().unwrap_or_default().split(':').next().unwrap_or_default();
    if after_scheme.is_none() && !host.contains('.') {
        return typed.into();
    }
    percent_encoding::percent_decode_str(host).decode_utf8_lossy()
}

/// Locates a name. `zone` is the row's value for that role, and `name` a buffer. An error makes the row unreadable.
#[inline]
pub fn locate<'s>(
    typed: &str,
    zone: &str,
    naming: Naming,
    name: &'s mut String,
    settings: &Settings,
) -> Result<Located<'s>, Cause> {
    let origin = settings.origin.as_deref();
    name.clear();
    let is_normal =
        || naming == Naming::Normal || naming != Naming::Reversed && is_normal_idn(typed.as_bytes());
    if origin.is_none() && zone.is_empty() && is_normal() {
        name.push_str(typed);
        return Ok(Located::Idn { domain: name, has_idn_host: false });
    }
    normalise(typed, zone, naming, origin, name)?;
    let name = name.as_str();
    let is_inside = origin.is_none_or(|origin| domain::part_under(name, origin).is_some());
    let domain = match (naming, origin) {
        (Naming::Exact, _) => name,
        (_, Some(origin)) if is_inside => registered_under(name, origin),
        _ => domain::registered_part(name),
    };
    refuse_stray_characters(typed, zone, name, domain, origin)?;
    match origin {
        Some(origin) if origin == name && domain::has_idn(name) => Ok(Located::Skipped(Reason::ZoneName)),
        Some(origin) if origin == name => Ok(Located::Unwanted),
        Some(origin) if !is_inside && (domain::has_idn(name) || settings.ascii.keeps(domain.as_bytes())) => {
            Err(outside_origin(typed, name, naming, origin))
        }
        _ if domain.starts_with(ACE_PREFIX) => {
            Ok(Located::Idn { domain, has_idn_host: domain::has_idn(&name[..name.len() - domain.len()]) })
        }
        _ if !is_inside => Ok(Located::Unwanted),
        _ => Ok(Located::Ascii { domain, name: if naming == Naming::Exact { "" } else { name } }),
    }
}

/// The cause of a name outside `--origin`. A name that starts with the origin's last labels may be reversed.
fn outside_origin(typed: &str, name: &str, naming: Naming, origin: &str) -> Cause {
    let text = format!("the name {} is outside --origin {origin}", quoted(typed));
    if naming == Naming::Loose && origin.rsplit('.').zip(name.split('.')).all(|(own, label)| own == label) {
        Cause::new(text + ", unless these are reversed names", [Hint::new("--reversed", "yes")])
    } else {
        text.into()
    }
}

/// Puts the whole name in `name`, in its DNS form.
fn normalise(
    typed: &str,
    zone: &str,
    naming: Naming,
    origin: Option<&str>,
    name: &mut String,
) -> Result<(), String> {
    let host = if naming == Naming::Exact { typed.into() } else { host_of(typed) };
    mojibake::check(&host).map_err(|why| format!("the name {} {why}", quoted(typed)))?;
    if !host.is_ascii() && is_list(typed, &host) {
        return Err(describe_list(typed));
    }
    domain::normalise_into(&host, name).map_err(|why| describe(why, typed, zone))?;
    if naming == Naming::Reversed {
        *name = name.rsplit('.').collect::<Vec<_>>().join(".");
    }
    if (origin.is_some() || !zone.is_empty()) && !domain::trim(&host).ends_with(domain::is_dot) {
        complete(name, origin, zone).map_err(|why| format!("the zone {} {why}", quoted(zone)))?;
    }
    if name.len() > MAX_NAME { Err(describe(BadName::TooLong, typed, zone)) } else { Ok(()) }
}

/// Refuses a name with a stray character, unless that is in the IDN label and so becomes a finding on the label.
fn refuse_stray_characters(
    typed: &str,
    zone: &str,
    name: &str,
    domain: &str,
    origin: Option<&str>,
) -> Result<(), String> {
    let is_idn = domain.starts_with(ACE_PREFIX);
    if !domain::is_host_text(name.as_bytes()) {
        let (host, (label, own_zone)) = (&name[..name.len() - domain.len()], domain::split(domain));
        let has_more_than_a_name = label.contains(['\n', '\r', '\t', '"', ' ', '/'])
            || label.match_indices(ACE_PREFIX).nth(1).is_some();
        // `#NAME?` is a spreadsheet's error.
        if name.contains('?') && !name.starts_with('#') {
            return Err(describe(BadName::LostCharacters, typed, zone));
        } else if !is_idn
            || typed.starts_with('#')
            || has_more_than_a_name
            || [host, own_zone].iter().any(|part| !domain::is_host_text(part.as_bytes()))
        {
            return Err(describe(BadName::NotAName, typed, zone));
        }
    }
    // The name would be alone in a zone of its own, where it collides with nothing.
    match domain.rsplit_once('.') {
        Some((_, last)) if is_idn && origin.is_none() && !may_be_tld(last) => Err(format!(
            "the name {} ends in {}, which no TLD could be; look for a stray character",
            quoted(typed),
            quoted(&domain::to_unicode(last))
        )),
        _ => Ok(()),
    }
}

fn describe(why: BadName, typed: &str, zone: &str) -> String {
    match why {
        BadName::Empty => "the row has no domain name".to_owned(),
        BadName::NotAName if typed.trim().starts_with('\'') => {
            format!("{} is not a domain name; export the names without single quotes", quoted(typed))
        }
        _ if is_list(typed, typed) => describe_list(typed),
        why if !zone.is_empty() && !typed.contains('.') => {
            format!("the name {} in the zone {} {why}", quoted(typed), quoted(zone))
        }
        why => format!("the name {} {why}", quoted(typed)),
    }
}

fn describe_list(typed: &str) -> String {
    format!("{} is a list, not a domain name; give each name a row of its own", quoted(typed))
}

/// Whether a name ends at a separator. Punycode would fold its TLD and the next name into a label that nobody has.
fn is_list(typed: &str, host: &str) -> bool {
    host.contains(LIST_SEPARATORS)
        && typed.split(LIST_SEPARATORS).next().is_some_and(|first| first.contains('.'))
}

/// The fast path for an A-label and its zone, as most dumps have them.
#[inline]
pub fn is_normal_idn(name: &[u8]) -> bool {
    name.starts_with(ACE_PREFIX.as_bytes()) && domain::is_normal(name)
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
