//! What a report has to store of a fault, beyond its other columns, so that it can be worded again.

use serde::{Deserialize, Serialize};

use super::{Breach, Difference, Fault};

/// The content of the column `findings.detail`. The column holds nothing about a holder.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Particulars {
    /// The id of the policy's table that judged the name, or of the one that its record declares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    /// The ids of the zone's tables.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub offered: Vec<String>,
    /// What the table says of the rule that is broken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// The number of the action that refuses the label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<usize>,
    /// Valid names that would permit an orphan.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub spellings: Vec<String>,
    /// The reserved label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reserved: Option<String>,
    /// How many activated variants are missing, if all were counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing: Option<u8>,
    /// One of the missing variants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<String>,
    /// Where two names first differ, if that is by a sequence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<MappedSequence>,
    /// The policy's tables that make two labels collide, if those tables judged neither label.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub joining_tables: Vec<String>,
    /// The serial of the zone file that was compared with the records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub serial: Option<u32>,
    /// The watermark of the records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub watermark: Option<String>,
}

/// A [`Difference`] that only a table can tell.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct MappedSequence {
    pub position: u8,
    /// What the finding's name has there.
    pub own: String,
    /// What the related name has.
    pub other: String,
}

impl Particulars {
    /// The particulars of a fault as JSON, or `None` if the other columns say it all.
    pub fn of(fault: &Fault) -> Option<String> {
        let (none, owned) = (Self::default(), |text: &str| Some(text.to_owned()));
        let all_owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
        let particulars = match fault {
            Fault::Table(breach, table) => {
                let in_table = Self { table: table.and_then(owned), ..none };
                match breach {
                    Breach::NotInRepertoire(_) if table.is_none() => return None,
                    Breach::NotInRepertoire(_) => in_table,
                    Breach::Rule { description, .. } => Self { description: owned(description), ..in_table },
                    Breach::Action(number) => Self { action: Some(*number), ..in_table },
                    Breach::VariantOnly { spellings, .. } => {
                        Self { spellings: spellings.clone(), ..in_table }
                    }
                }
            }
            Fault::NoTable { offered } => Self { offered: all_owned(offered), ..none },
            Fault::UnknownTable { declared, offered } => {
                Self { table: owned(declared), offered: all_owned(offered), ..none }
            }
            Fault::Reserved { label, joining_tables, .. } => {
                Self { reserved: owned(label), joining_tables: all_owned(joining_tables), ..none }
            }
            Fault::Conflict { pair, .. } | Fault::Blocked { pair, .. } => {
                let by_letters = Difference::by_letters([pair.own.u_label, pair.other.u_label]);
                let difference = match pair.difference {
                    Difference::At { position, own, other } if pair.difference != by_letters => {
                        Some(MappedSequence { position, own: own.to_owned(), other: other.to_owned() })
                    }
                    _ if pair.joining_tables.is_empty() => return None,
                    _ => None,
                };
                Self { difference, joining_tables: all_owned(&pair.joining_tables), ..none }
            }
            Fault::MissingVariants { count, is_capped, example } => {
                Self { missing: Some(*count).filter(|_| !is_capped), example: owned(example), ..none }
            }
            Fault::Delegation { serial, watermark, .. } if serial.is_some() || watermark.is_some() => {
                Self { serial: *serial, watermark: watermark.and_then(owned), ..none }
            }
            _ => return None,
        };
        serde_json::to_string(&particulars).ok()
    }
}
