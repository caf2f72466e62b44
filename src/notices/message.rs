//! Words an item's fault for a notice. The words take nothing from a fault that would reveal a holder.

use super::item::Item;
use super::report::NoticeProfile;
use crate::code::{Code, Unregistered};
use crate::fault::{Breach, DelegationFault, Difference, Fault, Holders, Name, Pair, Place, Spelt};
use crate::name::idna2008::Requirement;
use crate::name::{self, BadALabel, ULabel, domain};
use crate::profile::policy::PolicyRule;
use crate::report::html::name::label_of;
use crate::text::{clip, describe};
use crate::wording::{Phrase, Wording};

pub fn title(item: &Item, wording: &Wording) -> Phrase {
    wording.say(&format!("title-{}", item.topic()))
}

pub fn meaning(item: &Item, wording: &Wording) -> Phrase {
    wording.say(&format!("meaning-{}", item.topic()))
}

pub fn remedy(item: &Item, wording: &Wording) -> Phrase {
    wording.say(&format!("remedy-{}", item.standing.remedy.name().unwrap_or(item.kind().name())))
}

pub fn message(item: &Item, wording: &Wording) -> Phrase {
    let [own, other] = [&item.domain, &item.related_domain].map(|name| String::from_iter(label_of(name)));
    let fault = fault(item, pair(item, [&own, &other]));
    let mut sentences = fault.map_or_else(
        || vec![meaning(item, wording)],
        |fault| FaultWriter { item, wording }.sentences(&fault),
    );
    let order =
        item.standing.came_first.map(|is_first| if is_first { "also-came-first" } else { "also-came-later" });
    sentences.extend(order.map(|id| wording.say(id)));
    if item.is_disputed && matches!(item.code, Code::MissingActivatedVariant | Code::OrphanVariant) {
        sentences.push(wording.say("also-in-conflict"));
    }
    Phrase::join(sentences, " ")
}

fn pair<'a>(item: &'a Item, u_labels: [&'a str; 2]) -> Pair<'a> {
    let difference = item.particulars.difference.as_ref().map(|sequence| {
        let (own, other) = (&sequence.own, &sequence.other);
        let (own, other) = if item.is_other_side { (other, own) } else { (own, other) };
        Difference::At { position: sequence.position, own, other }
    });
    Pair {
        own: Name { domain: &item.domain, u_label: u_labels[0] },
        other: Name { domain: &item.related_domain, u_label: u_labels[1] },
        difference: difference.unwrap_or_else(|| Difference::by_letters(u_labels)),
        joining_tables: item.particulars.joining_tables.iter().map(String::as_str).collect(),
    }
}

/// Rebuilds the item's fault, with empty text for what a notice may not say. Returns `None` if the report lacks the
/// particulars.
fn fault<'a>(item: &'a Item, pair: Pair<'a>) -> Option<Fault<'a>> {
    let (particulars, is_assumed) = (&item.particulars, !item.standing.has_sure_primary);
    let place = item.position.and_then(|position| {
        let code_point = pair.own.u_label.chars().nth(usize::try_from(position).ok()?.checked_sub(1)?)?;
        Some(Place { position: position.try_into().ok()?, code_point })
    });
    let in_table = |breach| Fault::Table(breach, particulars.table.as_deref());
    let offered = || particulars.offered.iter().map(String::as_str).collect();
    let (serial, watermark) = (particulars.serial, particulars.watermark.as_deref());
    let delegation = |fault| Fault::Delegation { fault, servers: [""; 2], serial, watermark };
    let own_label = domain::split(&item.domain).0;
    Some(match (item.code, item.kind().rule) {
        (Code::VariantConflict, _) => {
            let holders =
                if item.standing.is_proven { Holders::Differ("", [""; 2]) } else { Holders::ByNameServers };
            Fault::Conflict { pair, holders, newcomer: None }
        }
        (Code::BlockedVariant, _) => {
            Fault::Blocked { pair, disposition: "", is_assumed, permitting_table: None }
        }
        (Code::NameServerMismatch, _) | (_, Some(PolicyRule::SameNameServers)) => {
            Fault::OtherNameServers { primary: pair.other, is_assumed, servers: [""; 2] }
        }
        (_, Some(PolicyRule::NoTable)) => Fault::NoTable { offered: offered() },
        (_, Some(PolicyRule::UnknownTable)) => {
            Fault::UnknownTable { declared: particulars.table.as_deref()?, offered: offered() }
        }
        (_, Some(PolicyRule::ReservedName)) => {
            let label = particulars.reserved.as_deref()?;
            Fault::Reserved {
                label,
                is_itself: label == own_label,
                file: "",
                joining_tables: pair.joining_tables,
            }
        }
        (Code::BadALabel, _) => Fault::BadALabel(name::decode(own_label, &mut ULabel::new()).err()?),
        (Code::Idna2008, _) => Fault::Idna2008(Requirement::named(&item.rule)?, place?),
        (Code::NotInRepertoire, _) => in_table(Breach::NotInRepertoire(place?)),
        (Code::RuleViolation, _) => {
            let description = particulars.description.as_deref().unwrap_or_default();
            in_table(
                particulars
                    .action
                    .map_or(Breach::Rule { place, name: &item.rule, description }, Breach::Action),
            )
        }
        (Code::OrphanVariant, _) => {
            in_table(Breach::VariantOnly { place, is_orphan: true, spellings: particulars.spellings.clone() })
        }
        (Code::MissingActivatedVariant, _) => Fault::MissingVariants {
            count: particulars.missing.unwrap_or_default(),
            is_capped: particulars.missing.is_none(),
            example: particulars.example.as_deref()?,
        },
        (Code::UnregisteredDelegation, _) => {
            delegation(DelegationFault::Unregistered(Unregistered::named(&item.rule)?))
        }
        (Code::MissingDelegation, _) => delegation(DelegationFault::Missing),
        (Code::DelegationMismatch, _) => delegation(DelegationFault::Mismatch),
        (Code::DuplicateName | Code::UnreadableRecord, _) => return None,
    })
}

struct FaultWriter<'a> {
    item: &'a Item,
    wording: &'a Wording,
}

impl FaultWriter<'_> {
    fn sentences(&self, fault: &Fault) -> Vec<Phrase> {
        let wording = self.wording;
        let (first, more) = match fault {
            Fault::BadALabel(bad) => (self.bad_a_label(*bad), None),
            Fault::Idna2008(requirement, place) => {
                let demand = wording.say(&format!("idna-{requirement}"));
                (
                    wording.say_with(
                        "fault-idna2008",
                        [("place", self.place(*place).into()), ("demand", demand.into())],
                    ),
                    None,
                )
            }
            Fault::Table(breach, table) => {
                let table =
                    table.map(|id| wording.say_with("also-table", [("table", Phrase::text(id).into())]));
                return self.breach(breach).into_iter().chain(table).collect();
            }
            Fault::NoTable { offered } => (wording.say("fault-no-table"), self.offered(offered)),
            Fault::UnknownTable { declared, offered } => {
                let table = Phrase::text(&clip(declared, 60));
                (wording.say_with("fault-unknown-table", [("table", table.into())]), self.offered(offered))
            }
            Fault::Reserved { label, is_itself, joining_tables, .. } => {
                let id = if *is_itself { "fault-reserved" } else { "fault-like-reserved" };
                (wording.say_with(id, [("label", Phrase::name(label).into())]), self.joining(joining_tables))
            }
            Fault::Conflict { pair, holders, .. } => {
                let is_proven = matches!(holders, Holders::Differ(..));
                let id = if is_proven { "fault-conflict" } else { "fault-likely-conflict" };
                (self.collision(id, pair), None)
            }
            Fault::Blocked { pair, is_assumed, .. } => {
                let id = if self.item.is_other_side { "fault-has-blocked" } else { "fault-blocked" };
                (self.collision(id, pair), is_assumed.then(|| wording.say("also-assumed")))
            }
            Fault::OtherNameServers { primary, .. } => {
                let other = Phrase::name(primary.domain);
                (wording.say_with("fault-name-servers", [("other", other.into())]), None)
            }
            Fault::MissingVariants { count, is_capped, example } => {
                let id = if *is_capped { "fault-many-missing-variants" } else { "fault-missing-variants" };
                (
                    wording.say_with(
                        id,
                        [("count", u64::from(*count).into()), ("example", Phrase::name(example).into())],
                    ),
                    None,
                )
            }
            Fault::Duplicate(_) => (meaning(self.item, wording), None),
            Fault::Delegation { fault, serial, watermark, .. } => {
                let first = match fault {
                    DelegationFault::Unregistered(why) => wording.say(&format!("fault-delegated-{why}")),
                    _ => meaning(self.item, wording),
                };
                let say = |id, text: &str| wording.say_with(id, [("value", Phrase::code(text).into())]);
                let serial = serial.map(|serial| say("also-serial", &serial.to_string()));
                let watermark = watermark.map(|watermark| say("also-watermark", &clip(watermark, 40)));
                return [first].into_iter().chain(serial).chain(watermark).collect();
            }
        };
        [first].into_iter().chain(more).collect()
    }

    fn bad_a_label(&self, bad: BadALabel) -> Phrase {
        match bad {
            BadALabel::Undecodable { position } => {
                self.wording.say_with("fault-undecodable", [("position", (position as u64).into())])
            }
            BadALabel::NoRoundTrip => self.wording.say("fault-no-round-trip"),
            BadALabel::TooLong { length } => {
                self.wording.say_with("fault-too-long", [("length", (length as u64).into())])
            }
        }
    }

    fn breach(&self, breach: &Breach) -> Vec<Phrase> {
        let wording = self.wording;
        let subject = |place: &Option<Place>| {
            ("subject", place.map_or_else(|| wording.say("whole-label"), |place| self.place(place)).into())
        };
        match breach {
            Breach::NotInRepertoire(place) => {
                vec![wording.say_with("fault-not-in-repertoire", [("place", self.place(*place).into())])]
            }
            Breach::Rule { place, name, description } => {
                let id = if description.is_empty() { "fault-rule" } else { "fault-described-rule" };
                let description = wording
                    .translate(&format!("rule-{name}"), description)
                    .unwrap_or_else(|| Phrase::text(description.trim_end_matches('.')));
                let rule = ("rule", Phrase::code(name).into());
                vec![wording.say_with(id, [subject(place), rule, ("description", description.into())])]
            }
            Breach::Action(_) => vec![wording.say("fault-refused")],
            Breach::VariantOnly { place, spellings, .. } => {
                let names = wording.list(spellings.iter().map(|name| Phrase::name(name)));
                let values = [("count", (spellings.len() as u64).into()), ("names", names.into())];
                let spellings = (!spellings.is_empty()).then(|| wording.say_with("also-spellings", values));
                [wording.say_with("fault-variant-only", [subject(place)])]
                    .into_iter()
                    .chain(spellings)
                    .collect()
            }
        }
    }

    fn place(&self, place: Place) -> Phrase {
        self.at_position(Phrase::code(&describe(place.code_point)), place.position)
    }

    fn at_position(&self, character: Phrase, position: u8) -> Phrase {
        self.wording
            .say_with("place", [("character", character.into()), ("position", u64::from(position).into())])
    }

    fn joining(&self, ids: &[&str]) -> Option<Phrase> {
        (!ids.is_empty()).then(|| {
            let tables = self.wording.list(ids.iter().map(|id| Phrase::text(id)));
            self.wording.say_with("also-joining-tables", [("tables", tables.into())])
        })
    }

    fn offered(&self, ids: &[&str]) -> Option<Phrase> {
        let tables = self.wording.list(ids.iter().map(|id| Phrase::text(id)));
        (!ids.is_empty()).then(|| self.wording.say_with("also-offered", [("tables", tables.into())]))
    }

    fn collision(&self, id: &str, pair: &Pair) -> Phrase {
        let wording = self.wording;
        let spelt = |letters| Phrase::code(&Spelt(letters).to_string());
        let difference = match pair.difference {
            Difference::At { position, own: "", other } => wording.say_with(
                "difference-only-there",
                [("place", self.at_position(spelt(other), position).into())],
            ),
            Difference::At { position, own, other: "" } => wording
                .say_with("difference-only-here", [("place", self.at_position(spelt(own), position).into())]),
            Difference::At { position, own, other } => wording.say_with(
                "difference-at",
                [
                    ("place", self.at_position(spelt(own), position).into()),
                    ("character", spelt(other).into()),
                ],
            ),
            Difference::Length => wording.say("difference-length"),
            Difference::None => wording.say("difference-zone"),
        };
        let other = Phrase::name(pair.other.domain);
        let collision = wording.say_with(id, [("other", other.into()), ("difference", difference.into())]);
        Phrase::join([collision].into_iter().chain(self.joining(&pair.joining_tables)), " ")
    }
}

/// What a notice calls a profile. The title is never the name of a file.
pub fn rules(rules: &NoticeProfile, wording: &Wording) -> Phrase {
    let titles: Vec<Phrase> = rules.titles.iter().filter_map(|title| wording.table_title(title)).collect();
    if rules.table_ids.is_empty() {
        titles
            .into_iter()
            .next()
            .or_else(|| wording.builtin_title(&rules.short_name))
            .unwrap_or_else(|| wording.say("rules-table"))
    } else if titles.is_empty() || titles.len() < rules.titles.len() {
        wording.say("rules-policy")
    } else {
        wording.say_with("rules-policy-of", [("tables", Phrase::join(titles, " · ").into())])
    }
}
