//! A deposit's *heading* is what tells it from other deposits: the root's attributes, the watermark, and
//! the *repository* that its header names, which for a registry is the TLD (RFC 8909 §5.1, RFC 9022 §5.9.1).

use std::fmt;

use chrono::{DateTime, FixedOffset};

use super::xml::XmlElement;
use crate::input::provenance::DepositType;
use crate::name::domain;
use crate::text::quoted;

#[derive(Clone, Default)]
pub(super) struct DepositHeading {
    pub kind: DepositType,
    pub id: String,
    pub prev_id: Option<String>,
    pub resend: u16,
    pub watermark: Option<String>,
    pub tld: Option<String>,
    /// The TLD, or text such as `registrar 9999`.
    pub repository: Option<String>,
}

impl DepositHeading {
    pub fn of_root(root: &XmlElement) -> Result<Self, String> {
        let kind = root.attribute("type").unwrap_or_default();
        let resend = root.attribute("resend").unwrap_or("0");
        Ok(Self {
            kind: DepositType::named(kind).ok_or_else(|| {
                format!("the deposit's type is {}, but RFC 8909 has only FULL, DIFF and INCR", quoted(kind))
            })?,
            id: root.attribute("id").unwrap_or_default().to_owned(),
            prev_id: root.attribute("prevId").map(str::to_owned),
            resend: resend
                .parse()
                .map_err(|_| format!("the deposit's resend is {}, which is no number", quoted(resend)))?,
            ..Self::default()
        })
    }

    pub fn take_repository(&mut self, header: &XmlElement) {
        let field = |name| Some(header.field(name)).filter(|text| !text.is_empty());
        self.tld = field("tld")
            .map(|tld| domain::normalise(tld.trim_start_matches('.')).unwrap_or_else(|_| tld.to_owned()));
        let other = |kind| Some(format!("{kind} {}", field(kind)?));
        self.repository =
            self.tld.clone().or_else(|| ["registrar", "ppsp", "reseller"].into_iter().find_map(other));
    }

    pub fn is_full(&self) -> bool {
        self.kind == DepositType::Full
    }

    pub fn instant(&self) -> Option<DateTime<FixedOffset>> {
        DateTime::parse_from_rfc3339(self.watermark.as_deref()?).ok()
    }

    /// A key that orders deposits of one type: the newer deposit has the greater key.
    pub fn age(&self) -> (Option<DateTime<FixedOffset>>, u16) {
        (self.instant(), self.resend)
    }

    /// Whether both are full deposits of one repository, and this one is the newer.
    pub fn is_newer_full(&self, other: &Self) -> bool {
        self.is_full() && other.is_full() && self.repository == other.repository && self.age() > other.age()
    }
}

impl fmt::Display for DepositHeading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} deposit {}", self.kind, quoted(&self.id))
    }
}
