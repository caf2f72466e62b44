//! An *item* is one thing that is wrong with one name: one row of a notice.
//!
//! A notice's lists are made only from items. [`Item`] has no field for a registrant or a name server, so a notice
//! cannot leak either.

use std::sync::Arc;

use hashbrown::HashSet;

use super::recipients::Recipient;
use super::remedy::Standing;
use super::report::NoticeReport;
use crate::audit::migration::Change;
use crate::audit::{Code, State};
use crate::error::{Result, bail};
use crate::fault::Particulars;
use crate::name::ACE_PREFIX;
use crate::report::guidance::FindingKind;
use crate::report::stored::StoredRow;

/// One thing that is wrong with one name. A text field is empty where it does not apply.
///
/// One cluster can give hundreds of thousands of items, so items share their text.
#[derive(Clone)]
pub struct Item {
    pub recipient: Arc<Recipient>,
    pub domain: Arc<str>,
    /// The index of the item's profile among the report's profiles.
    pub profile: usize,
    pub id: Arc<str>,
    pub code: Code,
    pub rule: Arc<str>,
    pub state: State,
    pub position: Option<i64>,
    pub code_point: Arc<str>,
    pub related_domain: Arc<str>,
    pub particulars: Arc<Particulars>,
    pub first_seen: Option<i64>,
    pub waiver_expires: Option<i64>,
    pub change: Option<Change>,
    pub standing: Standing,
    /// The migration causes the finding.
    pub is_from_migration: bool,
    /// The finding is against the related name.
    pub is_other_side: bool,
    /// The name is in some conflict, by this finding or another.
    pub is_disputed: bool,
}

impl Item {
    /// Makes the item of a row of `findings.parquet`. `last` is the previous row's item, whose text is shared where
    /// it is equal.
    pub fn of_finding(row: StoredRow, report: &NoticeReport, last: Option<&Self>) -> Result<Option<Self>> {
        let (Some(code), Some(state)) = (Code::named(row.text("code")), State::named(row.text("state")))
        else {
            bail!("a finding lacks its code or its state");
        };
        if code == Code::UnreadableRecord {
            return Ok(None);
        }
        let Some(profile) = report.place_of(row.text("profile")) else {
            bail!("a finding has a profile that the summary lacks");
        };
        let shared = |column, field: fn(&Self) -> &Arc<str>| {
            let text = row.text(column);
            last.map(field).filter(|last| ***last == *text).map_or_else(|| text.into(), Arc::clone)
        };
        let particulars = match row.text("detail") {
            "" => particulars_in(code, row.text("message"), row.text("rule")),
            detail => serde_json::from_str(detail).unwrap_or_default(),
        };
        let last_particulars = last.map(|last| &last.particulars).filter(|last| ***last == particulars);
        Ok(Some(Self {
            recipient: last.map(|last| Arc::clone(&last.recipient)).unwrap_or_default(),
            domain: shared("domain", |item| &item.domain),
            profile,
            id: row.text("id").into(),
            code,
            rule: shared("rule", |item| &item.rule),
            state,
            position: row.number("position"),
            code_point: shared("code_point", |item| &item.code_point),
            related_domain: shared("related_domain", |item| &item.related_domain),
            particulars: last_particulars.map_or_else(|| particulars.into(), Arc::clone),
            first_seen: row.number("first_seen"),
            waiver_expires: row.number("waiver_expires"),
            change: None,
            standing: Standing::default(),
            is_from_migration: false,
            is_other_side: false,
            is_disputed: false,
        }))
    }

    /// The same finding, for a name that is involved but not blamed.
    pub fn for_other_side(&self, domain: &Arc<str>) -> Self {
        Self {
            domain: domain.clone(),
            related_domain: self.domain.clone(),
            is_other_side: true,
            // The waiver concerns only the other holder.
            waiver_expires: None,
            ..self.clone()
        }
    }

    pub fn kind(&self) -> FindingKind {
        FindingKind::of(self.code, &self.rule)
    }

    /// The end of the message ids of the item's title and meaning.
    pub fn topic(&self) -> &'static str {
        let is_new_conflict =
            self.is_other_side && self.is_from_migration && self.code == Code::VariantConflict;
        if is_new_conflict { "new-conflict" } else { self.kind().name() }
    }

    /// The key of the item's section. Items with an equal key are listed under one heading, and headings are sorted
    /// by it.
    pub fn section(&self) -> impl Ord + use<> {
        let remedy = self.standing.remedy;
        (!self.is_from_migration, remedy.asks_nothing(), self.kind().place(), self.topic(), remedy)
    }
}

/// Recovers particulars from a finding's message, for a report that has no `detail` column. Some cannot be recovered.
fn particulars_in(code: Code, message: &str, rule: &str) -> Particulars {
    if !matches!(code, Code::RuleViolation | Code::MissingActivatedVariant) {
        return Particulars::default();
    }
    let description = message.split_once(&format!(" breaks the rule {rule}: ")).map(|(_, rest)| rest);
    let description =
        description.map(|rest| rest.split(" (table ").next().unwrap_or(rest).trim_end_matches('.'));
    let after = |start: &str| {
        let mut words = message.split_once(start)?.1.split(", which ").next()?.split([' ', '(', ')']);
        let word = words.clone().find(|word| word.contains(ACE_PREFIX)).or_else(|| words.next_back())?;
        Some(word.trim_end_matches('.').to_owned())
    };
    Particulars {
        description: description.map(str::to_owned),
        reserved: after(" the label "),
        example: after(" of this name"),
        ..Particulars::default()
    }
}

pub fn count_names<'a>(items: impl IntoIterator<Item = &'a Item>) -> u64 {
    items.into_iter().map(|item| &item.domain).collect::<HashSet<_>>().len() as u64
}
