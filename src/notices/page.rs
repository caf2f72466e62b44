//! Renders one registrar's items as a page.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

use super::item::{Item, count_names};
use super::message;
use super::recipients::Recipient;
use super::report::NoticeReport;
use crate::audit::{Severity, State};
use crate::date;
use crate::error::Result;
use crate::report::html::name::NameView;
use crate::report::html::templates::Templates;
use crate::text::given;
use crate::wording::{Phrase, Wording};

/// The most rows under one heading of the page. The CSV has all rows.
const ROWS: usize = 1000;
/// The messages that the template uses as they are.
const LABELS: [&str; 7] =
    ["notice-title", "lead-marks", "what-to-do", "column-name", "column-fault", "other-name", "reference"];

/// What all notices of one run have in common.
pub struct NoticePages<'a> {
    pub report: &'a NoticeReport,
    pub wording: &'a Wording,
    pub from: Option<&'a str>,
    pub contact: Option<&'a str>,
    /// The day by which to act, such as `2027-01-31`.
    pub due: Option<String>,
}

#[derive(Serialize)]
struct NoticePage<'a> {
    labels: BTreeMap<&'static str, Phrase>,
    heading: Phrase,
    /// Each fact has the message id of its label, the label, and its value.
    facts: Vec<(&'static str, Phrase, Phrase)>,
    lead: Phrase,
    counts: Phrase,
    sections: Vec<Section<'a>>,
    footer: Phrase,
}

#[derive(Serialize)]
struct Section<'a> {
    title: Phrase,
    meaning: Phrase,
    remedy: Phrase,
    tag: Phrase,
    tone: &'static str,
    names: Phrase,
    rows: Vec<ItemView<'a>>,
    left_out: Option<Phrase>,
}

#[derive(Serialize)]
struct ItemView<'a> {
    name: NameView<'a>,
    related: Option<NameView<'a>>,
    message: Phrase,
    id: &'a str,
    new: Option<Phrase>,
    exempt: Option<Phrase>,
    /// Since when the finding has been open, and under which profile.
    notes: Vec<Phrase>,
}

fn day_of(time: &str) -> Phrase {
    Phrase::code(time.split('T').next().unwrap_or_default())
}

impl NoticePages<'_> {
    pub fn render(&self, templates: &Templates, items: &[Item], stem: &str) -> Result<String> {
        let (report, wording, recipient) = (self.report, self.wording, &items[0].recipient);
        let file = wording.say_with("footer-csv", [("file", Phrase::code(&format!("{stem}.csv")).into())]);
        let reference = (!recipient.key.is_empty()).then(|| wording.say("footer-reference"));
        let sections = items.chunk_by(|one, other| one.section() == other.section());
        let page = NoticePage {
            labels: LABELS.map(|id| (id, wording.say(id))).into(),
            heading: self.heading(recipient),
            facts: self.facts(items),
            lead: wording.say(if report.is_migration() { "lead-migration" } else { "lead-check" }),
            counts: self.counts(items),
            sections: sections.map(|items| self.section(items)).collect(),
            footer: Phrase::join([file].into_iter().chain(reference), " "),
        };
        let title =
            Phrase::join([wording.say("notice-title"), self.heading(recipient), day_of(&report.time)], " · ");
        let context = context! {
            stem,
            language => wording.language.to_string(),
            direction => if wording.is_right_to_left() { "rtl" } else { "ltr" },
            title => title.as_str(),
            page => Value::from(Serde(&page)),
        };
        templates.render("notice.html", context)
    }

    fn heading(&self, recipient: &Recipient) -> Phrase {
        let known = [&recipient.name, &recipient.id].into_iter().filter(|text| !text.is_empty());
        match known.map(|text| Phrase::text(text)).reduce(Phrase::with_aside) {
            Some(registrar) => self.wording.say_with("to-registrar", [("registrar", registrar.into())]),
            None => self.wording.say("to-registry"),
        }
    }

    fn facts(&self, items: &[Item]) -> Vec<(&'static str, Phrase, Phrase)> {
        let (report, wording) = (self.report, self.wording);
        let zones: BTreeSet<&str> =
            items.iter().filter_map(|item| Some(item.domain.split_once('.')?.1)).collect();
        let named_zones =
            (1..=5).contains(&zones.len()).then(|| wording.list(zones.iter().map(|zone| Phrase::name(zone))));
        let mut facts = vec![
            ("label-from", self.from.map(Phrase::text)),
            ("label-date", Some(day_of(&report.time))),
            ("label-zones", named_zones),
        ];
        for (place, rules) in report.profiles.iter().enumerate() {
            let label = match (report.is_migration(), place + 1 == report.profiles.len()) {
                (false, _) => "label-rules",
                (true, false) => "label-rules-now",
                (true, true) => "label-rules-new",
            };
            facts.push((label, Some(message::rules(rules, wording))));
        }
        facts.push(("label-due", self.due.as_deref().map(Phrase::code)));
        facts.push(("label-contact", self.contact.map(Phrase::text)));
        let label = |id| wording.say_with(id, [("count", (zones.len() as u64).into())]);
        facts.into_iter().filter_map(|(id, value)| Some((id, label(id), value?))).collect()
    }

    fn counts(&self, items: &[Item]) -> Phrase {
        let (report, wording) = (self.report, self.wording);
        let mut sentences = vec![wording.say_with("lead-names", [("count", count_names(items).into())])];
        if report.is_migration() {
            let affected = count_names(items.iter().filter(|item| item.is_from_migration));
            sentences.push(wording.say_with("lead-affected", [("count", affected.into())]));
        }
        if let Some(baseline) = &report.baseline {
            let new = items.iter().filter(|item| item.state == State::New).count() as u64;
            sentences.push(
                wording
                    .say_with("lead-new", [("count", new.into()), ("date", day_of(&baseline.time).into())]),
            );
        }
        Phrase::join(sentences, " ")
    }

    fn section<'a>(&self, items: &'a [Item]) -> Section<'a> {
        let (first, wording) = (&items[0], self.wording);
        let (tag, tone) = match first.code.severity() {
            _ if first.standing.remedy.asks_nothing() => ("tag-information", "plain"),
            _ if first.is_from_migration => ("tag-caused-by-move", "error"),
            Severity::Error if self.report.is_migration() => ("tag-failing-already", "error"),
            Severity::Error => ("tag-error", "error"),
            Severity::Warning => ("tag-warning", "warning"),
        };
        let left_out = items.len().saturating_sub(ROWS) as u64;
        Section {
            title: message::title(first, wording),
            meaning: message::meaning(first, wording),
            remedy: message::remedy(first, wording),
            tag: wording.say(tag),
            tone,
            names: wording.say_with("names", [("count", count_names(items).into())]),
            rows: items.iter().take(ROWS).map(|item| self.row(item)).collect(),
            left_out: (left_out > 0).then(|| wording.say_with("more-rows", [("count", left_out.into())])),
        }
    }

    fn row<'a>(&self, item: &'a Item) -> ItemView<'a> {
        let (report, wording) = (self.report, self.wording);
        let position = item.position.and_then(|position| position.try_into().ok());
        let related = given(&item.related_domain);
        let (name, related) = NameView::of_finding(&item.domain, position, related);
        let dated =
            |id, instant| wording.say_with(id, [("date", Phrase::code(&date::to_day(instant)).into())]);
        let since =
            item.first_seen.filter(|_| item.state == State::Known).map(|since| dated("open-since", since));
        let has_several = report.profiles.len() > 1 && !report.is_migration();
        let rules = has_several.then(|| message::rules(&report.profiles[item.profile], wording));
        ItemView {
            name,
            related,
            message: message::message(item, wording),
            id: &item.id,
            new: (item.state == State::New && report.baseline.is_some()).then(|| wording.say("tag-new")),
            exempt: (item.state == State::Exempt).then(|| {
                item.waiver_expires.map_or_else(|| wording.say("exempt"), |day| dated("exempt-until", day))
            }),
            notes: since.into_iter().chain(rules).collect(),
        }
    }
}
