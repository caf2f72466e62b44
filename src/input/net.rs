//! Where to search for what a plan leaves unused, and what an IDN means in each place.

use std::sync::Arc;

use super::ledger::Reason;
use super::leftovers::{Leftover, Place, Words, is_break};
use super::lexicon::{Kind, fold};
use super::part::Part;
use super::plan::{Evidence, Heading, Look, Plan, leads_apart, meaning, mentions_holder};
use super::role::Field;
use super::settings::Settings;
use super::value::name::is_tld;
use crate::name::domain;
use crate::table::furniture::is_comment;
use crate::table::{Cells, Cut, ITEM, Line, STEP};
use crate::words::quoted;

const OWN_ROWS: &str =
    "if these are registrations, give each a row of its own, or name their column with --column domain=NAME";
const RESHAPE: &str = "export one object for each name, or name each list of records with --sheet";
const KEYS_AS_VALUES: &str = "if the keys are registrations, export a list with one object for each name";
/// Keys that say how many records an answer has in all its pages.
const COUNTS: [&str; 5] = ["total", "count", "totalcount", "totalitems", "totalresults"];
const MOST_KEYS_OF_A_RECORD: usize = 100;

pub struct Net<'a> {
    plan: &'a Plan,
    settings: &'a Settings<'a>,
    /// The column of names. A table without one is only searched.
    pub main: Option<usize>,
    /// What each column is to the search; then the same for cells past the last header.
    places: Vec<Arc<Place>>,
    comments: Arc<Place>,
}

impl<'a> Net<'a> {
    pub fn new(plan: &'a Plan, settings: &'a Settings) -> Self {
        let (headers, columns) = (&plan.layout.headers, &plan.columns);
        let place = |(column, header): (usize, &String)| {
            let kind =
                meaning(header).map(|meaning| meaning.kind).filter(|_| columns.other_names.contains(&column));
            let is_in_list = header.rsplit(STEP).nth(1).is_some_and(|parent| Kind::Lists.has(&fold(parent)));
            // Beside a sure column, `name` is a person's or a title.
            let is_expected = kind.is_some_and(|kind| {
                kind == Kind::Domain || is_in_list || columns.evidence < Evidence::HeadedLabels
            });
            let is_grave = is_expected && columns.evidence != Evidence::Given;
            let name = format!(
                "the column {}",
                if header.is_empty() { (column + 1).to_string() } else { quoted(header) }
            );
            let words = if kind.is_some_and(|kind| kind == Kind::Domain || is_in_list) {
                Words::Labels
            } else if columns.possible_labels.contains(&column) {
                Words::PossibleLabels
            } else {
                Words::Prose
            };
            Place {
                words,
                has_hosts: columns.role(column) == Some(Field::NameServers),
                ..Place::new(name, OWN_ROWS, is_grave)
            }
        };
        let places = headers.iter().enumerate().map(place).chain([Place::new(
            "a cell without a header",
            OWN_ROWS,
            false,
        )]);
        let comments = Arc::new(Place::new("a comment", OWN_ROWS, false));
        Self { plan, settings, main: columns.main(), places: places.map(Arc::new).collect(), comments }
    }

    /// For a table that is not read. `name` is as in "the sheet `Notes`".
    pub fn aside(plan: &'a Plan, settings: &'a Settings, name: &str) -> Self {
        let remedy = "give it a column headed domain, or leave it out";
        let places = vec![Arc::new(Place::new(
            format!("{name}, in which no column is plainly the names,"),
            remedy,
            true,
        ))];
        Self { plan, settings, main: None, comments: places[0].clone(), places }
    }

    /// Searches the titles and headers.
    pub fn top(&self) -> Part {
        let (layout, mut part) = (&self.plan.layout, Part::default());
        let remedy = "if it is a registration, give --header-line";
        let title = Arc::new(Place::new("the text above the rows", remedy, self.main.is_none()));
        let header = Arc::new(Place::new("what is taken for a header", remedy, true));
        if layout.heading == Heading::Keys {
            let keys =
                Arc::new(Place { words: self.words_of_keys(), ..Place::new("a key", KEYS_AS_VALUES, true) });
            for key in
                layout.headers.iter().flat_map(|path| path.split(STEP)).filter(|key| meaning(key).is_none())
            {
                keys.search(key, "", 1, &mut part.leftovers);
            }
        }
        for line in &layout.above {
            let is_header = Some(line.number) == layout.header_line;
            if !is_header && is_comment(&line.cell(0)) {
                self.note_comment(&mut part, line);
                continue;
            }
            self.comments.search(&line.comment, "", line.number, &mut part.leftovers);
            if self.settings.are_applications && self.may_be_application(line) {
                part.fault(line.number, "the line may be a name, or else a title or a header; start the list with a header such as domain,registrant");
            }
            for (column, text) in line.cells.iter().enumerate() {
                // Where labels are bare, a word above them may be one.
                let may_be_label = Some(column) == self.main
                    && (self.plan.has_bare_labels() || self.settings.origin.is_some())
                    && meaning(text).is_none()
                    && (self.plan.columns.evidence != Evidence::Given || layout.heading < Heading::Known);
                let place = if is_header { &header } else { &title };
                let place = place.with_words(if may_be_label { Words::Labels } else { Words::Prose });
                place.search(text, "", line.number, &mut part.leftovers);
            }
        }
        part
    }

    /// A lone record may be a map from each label to something, if it has no sure name or has hardly
    /// anything but names. With many keys it is one, even if some label spells a header.
    fn words_of_keys(&self) -> Words {
        let (layout, evidence) = (&self.plan.layout, self.plan.columns.evidence);
        let names = layout.looks.iter().filter(|look| look.is_name()).count();
        let forms = self.plan.columns.of(Field::Domain).len();
        if layout.rows.len() != 1 {
            Words::Prose
        } else if layout.headers.len() > MOST_KEYS_OF_A_RECORD {
            Words::Labels
        } else if evidence <= Evidence::HeadedWords || names > forms.max(layout.looks.len() / 2) {
            Words::PossibleLabels
        } else {
            Words::Prose
        }
    }

    /// Whether a line above the rows could be one. Each application needs its answer, ASCII ones too.
    fn may_be_application(&self, line: &Line) -> bool {
        let is_known_header = Some(line.number) == self.plan.layout.header_line
            && line.cells.iter().any(|cell| meaning(cell).is_some());
        !is_known_header && Look::of(&line.cell(self.main.unwrap_or(0))).may_be_name()
    }

    /// Searches what a row has besides the name that was taken from it, if any was.
    pub fn search(&self, part: &mut Part, row: &impl Cells, line: u64, has_name: bool) {
        let mut found = std::mem::take(&mut part.leftovers);
        let own = if has_name { part.last_name() } else { "" };
        let forms = if has_name { self.plan.columns.of(Field::Domain) } else { &[] };
        for column in row.promising_columns() {
            let place = &self.places[column.min(self.places.len() - 1)];
            let text = row.cell(column);
            if !forms.contains(&column) {
                place.search(&text, own, line, &mut found);
            } else if text != own && part.unreadable.last().is_none_or(|&(last, _)| last != line) {
                search_forms(place, &text, own, line, &mut found);
            }
        }
        self.comments.search(&row.comment(), own, line, &mut found);
        part.leftovers = found;
    }

    /// Counts a comment that has an IDN.
    pub fn note_comment(&self, part: &mut Part, row: &impl Cells) {
        let place = &self.places[self.places.len() - 1];
        let has_idn = row
            .promising_columns()
            .any(|column| place.idns(&row.cell(column), "").any(|name| !is_tld(&name)));
        part.counts.ledger.passed_over.add(Reason::Comment, has_idn.into());
    }

    /// What stands around a list of records must be neither their holder, nor the zone of bare labels.
    pub fn around(&self, part: &mut Part, key: &str, value: &str, is_listed: bool, line: u64) {
        let role = meaning(key).filter(|meaning| meaning.rank.depth == 0).map(|meaning| meaning.role);
        let is_missed = role.is_some_and(|role| match role {
            Field::Registrant | Field::Registrar | Field::NameServers => true,
            Field::Zone => self.plan.has_bare_labels() && self.settings.origin.is_none(),
            _ => false,
        } && self.plan.columns.of(role).is_empty());
        if is_missed && !value.is_empty() && self.main.is_some() {
            part.fault(
                line,
                format!("{} stands outside the list of names, and is not read; {RESHAPE}", quoted(key)),
            );
        } else if role != Some(Field::Zone) {
            self.search_around(key, value, is_listed, line, &mut part.leftovers);
        }
        if !is_listed && mentions_holder(key) {
            part.counts.holder_keys.insert(key.to_owned());
        }
        // Elasticsearch has `hits/total/value`, and `_shards/total` beside it.
        let count = last_key(key.strip_suffix("/value").unwrap_or(key));
        if COUNTS.contains(&count.as_str()) && !leads_apart(key) {
            part.counts.promised_rows = part.counts.promised_rows.max(value.parse().unwrap_or(0));
        }
    }

    fn search_around(&self, key: &str, value: &str, is_listed: bool, line: u64, found: &mut Vec<Leftover>) {
        let is_headed = meaning(key).is_some_and(|meaning| meaning.kind == Kind::Domain);
        // A list beside that of the names may be another like it.
        let own = self.main.filter(|_| is_listed).map(|main| last_key(&self.plan.layout.headers[main]));
        let likeness = match (own, &self.plan.layout.cut) {
            _ if is_headed => Words::Labels,
            (Some(own), _) if last_key(key) == own => Words::Labels,
            (Some(own), Cut::Records(lists)) if lists.iter().any(|list| last_key(list) == own) => {
                Words::PossibleLabels
            }
            _ => Words::Prose,
        };
        let place = Place::new(format!("the key {}, outside the list of names,", quoted(key)), RESHAPE, true)
            .with_words(if is_headed || self.plan.has_bare_labels() { likeness } else { Words::Prose });
        for text in [key, value] {
            place.search(text, "", line, found);
        }
        if is_listed && likeness != Words::Prose && !leads_apart(key) {
            // Under a key such as `name`, a list of hosts or of registrars looks the same.
            let is_grave = is_headed || likeness == Words::Labels && self.plan.has_bare_labels();
            let kept = value.split(ITEM).filter_map(|item| place.kept_ascii_name(item, self.settings.ascii));
            found.extend(kept.map(|name| Leftover {
                name: name.into(),
                line,
                is_grave,
                place: place.clone(),
            }));
        }
    }
}

/// Searches a cell of the name's. A form of one word has been weighed as the name already.
fn search_forms(place: &Arc<Place>, cell: &str, own: &str, line: u64, found: &mut Vec<Leftover>) {
    let has_more = |form: &&str| form.contains(is_break) && domain::normalise(form).as_deref() != Ok(own);
    for form in cell.split(ITEM).map(str::trim).filter(has_more) {
        let is_comment_or_url = form.contains('#') || form.contains('/') && !form.contains(' ');
        let earlier = found.len();
        place.search(form, own, line, found);
        found[earlier..].iter_mut().for_each(|leftover| leftover.is_grave |= !is_comment_or_url);
    }
}

/// The end of a nested column's path, folded.
fn last_key(path: &str) -> String {
    fold(path.rsplit(STEP).next().unwrap_or_default())
}
