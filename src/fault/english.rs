//! Words a fault in English, for the registry's own staff. The text may name both holders.

use std::fmt::{self, Display, Formatter};

use super::{Breach, DelegationFault, Difference, Dispute, Fault, Holders, Name, Place};
use crate::code::Unregistered;
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, both_forms};
use crate::text::{clip, count, describe, quoted, sentence, spell};

impl Fault<'_> {
    pub fn in_english(&self) -> String {
        sentence!("{self}.")
    }
}

/// Writes the fault as a sentence, without the full stop.
impl Display for Fault<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadALabel(bad) => write!(f, "The label {bad}, so it is no usable A-label"),
            Self::Idna2008(requirement, place) => {
                write!(f, "{place} breaks IDNA2008 ({requirement}): {}", requirement.demand())
            }
            Self::Table(breach, None) => breach.fmt(f),
            Self::Table(breach, Some(table)) => write!(f, "{breach} (table {table})"),
            Self::NoTable { offered } if offered.is_empty() => {
                write!(f, "The policy offers no table in this zone")
            }
            Self::NoTable { offered } => {
                write!(f, "No table of the zone ({}) has the label's script", offered.join(", "))
            }
            Self::UnknownTable { declared, offered } => {
                let offered = if offered.is_empty() { "none".to_owned() } else { offered.join(", ") };
                write!(f, "Its record declares the table {}, and the zone offers {offered}", quoted(declared))
            }
            Self::Reserved { label, is_itself, file, joining_tables } => {
                let verb = if *is_itself { "is" } else { "collides with" };
                write!(f, "It {verb} the label {}, which {file} reserves", both_forms(label))?;
                write_joining_tables(joining_tables, f)
            }
            Self::Conflict { pair, holders, newcomer } => {
                let zone = if pair.spans_zones() { "is in a variant zone and " } else { "" };
                write!(f, "Collides with {}, which {zone}{holders}. {}", pair.other, pair.difference)?;
                write_joining_tables(&pair.joining_tables, f)?;
                newcomer.map_or(Ok(()), |name| write!(f, ". The set has grown by {}", both_forms(name)))
            }
            Self::Blocked { pair, disposition, is_assumed, permitting_table } => {
                let primary = pair.other;
                write!(
                    f,
                    "As a variant of {primary} its disposition is {disposition}, which does not permit it"
                )?;
                if *is_assumed {
                    write!(f, "; that name is only assumed to be the primary")?;
                }
                write!(f, ". {}", pair.difference)?;
                write_joining_tables(&pair.joining_tables, f)?;
                permitting_table.map_or(Ok(()), |table| {
                    write!(
                        f,
                        ". The primary declares no table, and under the table {table} it would be permitted"
                    )
                })
            }
            Self::OtherNameServers { primary, is_assumed, servers } => {
                let ([own, other], assumed) =
                    (servers.map(quoted), if *is_assumed { "assumed " } else { "" });
                write!(
                    f,
                    "Its name servers, {own}, differ from those of its {assumed}primary {primary}, {other}"
                )
            }
            Self::MissingVariants { count: number, is_capped, example } => {
                let least = if *is_capped { "at least " } else { "" };
                let variants = count((*number).into(), "activated variant");
                let which = if *number == 1 && !is_capped { ":" } else { ", such as" };
                write!(f, "The input lacks {least}{variants} of this name{which} {}", both_forms(example))
            }
            Self::Duplicate(disputes) if disputes.is_empty() => {
                write!(
                    f,
                    "The records have this name both as a domain and as an NNDN, and it can be only one"
                )
            }
            Self::Duplicate(disputes) => {
                f.write_str(&Vec::from_iter(disputes.iter().map(Dispute::to_string)).join(". "))
            }
            Self::Delegation { fault, servers, serial, watermark } => {
                write_delegation(*fault, servers.map(quoted), f)?;
                // The message dates the inputs, because exports made at different times can differ without any fault.
                match (serial, watermark.map(|watermark| clip(watermark, 40))) {
                    (Some(serial), Some(watermark)) => {
                        write!(
                            f,
                            ". The zone's serial is {serial}, and the records' watermark is {watermark}"
                        )
                    }
                    (Some(serial), None) => write!(f, ". The zone's serial is {serial}"),
                    (None, Some(watermark)) => write!(f, ". The records' watermark is {watermark}"),
                    (None, None) => Ok(()),
                }
            }
        }
    }
}

impl Display for Dispute<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [one, other] = self.holders.map(quoted);
        write!(f, "Rows give this name two {0}s, {one} and {other}, so its {0} counts as unknown", self.field)
    }
}

fn write_delegation(
    fault: DelegationFault,
    [delegated, recorded]: [String; 2],
    f: &mut Formatter<'_>,
) -> fmt::Result {
    let records = match fault {
        DelegationFault::Unregistered(Unregistered::Unknown) => "do not have it",
        DelegationFault::Unregistered(Unregistered::Deleted) => "have it as deleted",
        DelegationFault::Unregistered(Unregistered::Withheld) => "block or withhold it",
        DelegationFault::Unregistered(Unregistered::OnHold) => "have it on hold",
        DelegationFault::Missing => {
            return write!(
                f,
                "The zone lacks this name, but the records have it as live, with the name servers {recorded}"
            );
        }
        DelegationFault::Mismatch => {
            return write!(
                f,
                "The zone gives this name the name servers {delegated}, but the records give {recorded}"
            );
        }
    };
    write!(f, "The zone has this name, but the records {records}")
}

impl Display for Breach<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fn subject(place: &Option<Place>) -> &dyn Display {
            place.as_ref().map_or(&"The label", |place| place)
        }
        match self {
            Self::NotInRepertoire(place) => write!(f, "{place} is not in the table's repertoire"),
            Self::Rule { place, name, description } => {
                let why = clip(description.trim_end_matches('.'), 200);
                write!(
                    f,
                    "{} breaks the rule {name}{}{why}",
                    subject(place),
                    if why.is_empty() { "" } else { ": " }
                )
            }
            Self::Action(number) => {
                write!(f, "No action of the table admits the label before action {number} refuses it")
            }
            Self::VariantOnly { place, is_orphan, spellings } => {
                write!(f, "{} is allowed only in a variant of a valid label", subject(place))?;
                if *is_orphan {
                    write!(f, ", and none is registered")?;
                }
                spellings.first().map_or(Ok(()), |name| write!(f, "; {} would permit it", both_forms(name)))
            }
        }
    }
}

impl Display for Holders<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Differ(field, [own, other]) => {
                write!(f, "has another {field}: {} here, {} there", quoted(own), quoted(other))
            }
            Self::ByNameServers => {
                write!(f, "has other name servers. That indicates another holder, but does not prove it")
            }
        }
    }
}

impl Display for Difference<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::At { position, own, other } => {
                write!(f, "They differ at position {position}: {} here, {} there", Spelt(own), Spelt(other))
            }
            Self::Length => write!(f, "They differ in length"),
            Self::None => write!(f, "They have the same label"),
        }
    }
}

/// One character with its name, or a sequence by its code points.
pub struct Spelt<'a>(pub &'a str);

impl Display for Spelt<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.parse() {
            Ok(character) => f.write_str(&describe(character)),
            Err(_) => f.write_str(&spell(&Vec::from_iter(self.0.chars()))),
        }
    }
}

/// Adds a sentence that names the joining tables, if there are any.
fn write_joining_tables(tables: &[&str], f: &mut Formatter<'_>) -> fmt::Result {
    let noun = match tables {
        [] => return Ok(()),
        [_] => "table",
        _ => "tables",
    };
    write!(f, ". They collide through the {noun} {}, which judged neither of them", tables.join(" and "))
}

/// Writes a name as `كتاب.example (xn--mgbce3h.example)`.
impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (label, zone) = self.domain.split_at(domain::split(self.domain).0.len());
        // A report has a sentence for each collision, and most zones need no decoding.
        if label.starts_with(ACE_PREFIX) && !domain::has_idn(zone) {
            write!(f, "{}{zone} ({})", self.u_label, self.domain)
        } else {
            f.write_str(&both_forms(self.domain))
        }
    }
}

/// Writes a place as `U+0649 ARABIC LETTER ALEF MAKSURA at position 3`.
impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} at position {}", describe(self.code_point), self.position)
    }
}
