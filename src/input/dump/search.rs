//! Searches the cells, titles and keys of a table that gave no name for unread IDNs.

use std::sync::Arc;

use super::cell_kind::CellKind;
use super::headers::{
    holds_no_registrations, identifies_holder, is_for_labels, is_named, leads_apart, meaning,
};
use super::layout::{Heading, cell};
use super::name_column::{column_hint, is_lone_record};
use super::plan::Plan;
use crate::hint::{Cause, Hint};
use crate::input::chunk::Chunk;
use crate::input::ledger::Reason;
use crate::input::lexicon::fold;
use crate::input::role::Role;
use crate::input::settings::Settings;
use crate::input::unread_idns::{SearchedPlace, has_idn_name};
use crate::table::comment::{is_comment, split_comment};
use crate::table::{Cells, Line, STEP};
use crate::text::quoted;

const OWN_ROWS: &str =
    "if these are registrations, give each a row of its own, and else leave the column out with --ignore";
const RESHAPE: &str = "export one object for each name, name each array of records with --sheet, or leave the key out with --ignore";
/// Keys that say how many records an answer has in all its pages.
const COUNTS: [&str; 5] = ["total", "count", "totalcount", "totalitems", "totalresults"];
const MOST_KEYS_OF_A_RECORD: usize = 100;

pub struct IdnSearch<'a> {
    plan: &'a Plan,
    settings: &'a Settings<'a>,
    /// For each column, how it is searched, if it is.
    places: Vec<Option<Arc<SearchedPlace>>>,
    /// For the cells past the last header, and for all cells of a row that gave no name.
    elsewhere: Arc<SearchedPlace>,
}

impl<'a> IdnSearch<'a> {
    /// For a table that is read.
    pub fn new(plan: &'a Plan, settings: &'a Settings) -> Self {
        let (layout, columns) = (&plan.layout, &plan.columns);
        let is_unheaded = layout.heading == Heading::None && !columns.given.contains(&Role::Domain);
        let place = |(column, header): (usize, &String)| {
            let description = format!("the column {}", quoted(header));
            let ignore = Hint::naming("--ignore", header);
            Some(Arc::new(match columns.role(column) {
                Some(Role::Domain | Role::NameServers | Role::OriginalName) => return None,
                Some(role) if columns.given.contains(&role) => return None,
                // To leave this column out would lose its role, and with it conflicts.
                Some(role) => {
                    let remedy = "if these are registrations, give each a row of its own, and else confirm the column's role with --column";
                    let hints =
                        columns.of(role).iter().map(|&column| column_hint(role, &layout.headers[column]));
                    SearchedPlace { description, remedy, hints: vec![hints.collect()], has_labels: false }
                }
                None if !is_searched(plan, column) => return None,
                None => SearchedPlace {
                    description,
                    remedy: OWN_ROWS,
                    hints: vec![ignore],
                    has_labels: is_unheaded || is_for_labels(header),
                },
            }))
        };
        let remedy = "if it is a registration, give it a row of its own";
        let elsewhere = Arc::new(SearchedPlace {
            description: "a cell outside the columns".to_owned(),
            remedy,
            ..SearchedPlace::default()
        });
        Self { plan, settings, places: layout.headers.iter().enumerate().map(place).collect(), elsewhere }
    }

    /// For a table that has no column of names. `description` is as in "the sheet `Notes`".
    pub fn of_skipped(plan: &'a Plan, settings: &'a Settings, description: &str, ignore: Hint) -> Self {
        let place = |has_labels| {
            Arc::new(SearchedPlace {
                description: format!("{description}, in which no column is plainly the names,"),
                remedy: "give it a column headed domain, or leave it out with --ignore",
                hints: vec![ignore.clone()],
                has_labels,
            })
        };
        let headers = plan.layout.headers.iter().enumerate();
        let places =
            headers.map(|(column, header)| is_searched(plan, column).then(|| place(is_for_labels(header))));
        Self { plan, settings, places: places.collect(), elsewhere: place(false) }
    }

    /// Whether a column is searched.
    pub fn covers(&self, column: usize) -> bool {
        self.places.get(column).is_none_or(Option::is_some)
    }

    /// Searches the titles and the headers.
    pub fn top(&self) -> Chunk {
        let (plan, layout, mut chunk) = (self.plan, &self.plan.layout, Chunk::default());
        let main = plan.columns.main();
        let place = |description: &str, has_labels: bool| {
            let confirm =
                layout.header_line.filter(|_| has_labels).map(|line| Hint::new("--header-line", line));
            let remedy = "if it is a registration, give it a row below the header";
            Arc::new(SearchedPlace {
                description: description.to_owned(),
                remedy,
                hints: Vec::from_iter(confirm),
                has_labels,
            })
        };
        let (title, among_labels) =
            (place("the text above the rows", false), place("the line above the labels", true));
        if layout.heading == Heading::Keys {
            // A lone object without a header for its names, or with very many keys, may be a map from labels.
            let is_headed = main.is_some_and(|main| meaning(&layout.headers[main]).is_some());
            let key = place(
                "a key",
                is_lone_record(layout) && (!is_headed || layout.headers.len() > MOST_KEYS_OF_A_RECORD),
            );
            let kept = layout
                .headers
                .iter()
                .enumerate()
                .filter(|(column, _)| !plan.columns.ignored.contains(column));
            let keys = kept
                .flat_map(|(_, path)| path.split(STEP))
                .filter(|key| meaning(key).is_none() && !holds_no_registrations(key));
            keys.for_each(|own| key.search(own, "", 1, &mut chunk.unread_idns));
        }
        // Where labels are bare, a word above them may be one.
        let may_be_bare =
            (plan.has_bare_labels() || self.settings.origin.is_some()) && layout.heading == Heading::Known;
        for line in &layout.above {
            let is_title = Some(line.number) < layout.header_line;
            if Some(line.number) != layout.header_line
                && (is_comment(cell(line, 0))
                    || layout.is_list() && split_comment(cell(line, 0)).0.is_empty())
            {
                count_comment(&mut chunk, line);
                continue;
            }
            if self.settings.are_applications && self.may_be_application(line) {
                chunk.fault(line.number, "the line may be a name, or else a title or a header; start the list with a header such as domain,registrant");
            }
            for (column, text) in line.cells.iter().enumerate() {
                let place =
                    if is_title && may_be_bare && Some(column) == main { &among_labels } else { &title };
                place.search(text, "", line.number, &mut chunk.unread_idns);
            }
        }
        chunk
    }

    /// Whether a line above the rows could be one. Each application needs its answer, ASCII ones too.
    fn may_be_application(&self, line: &Line) -> bool {
        let is_known_header =
            Some(line.number) == self.plan.layout.header_line && self.plan.layout.heading >= Heading::Known;
        !is_known_header && CellKind::of(cell(line, self.plan.columns.main().unwrap_or(0))).may_be_name()
    }

    /// Searches the other cells of a row whose name has just been read.
    #[inline]
    pub fn beside_name(&self, chunk: &mut Chunk, row: &impl Cells, line: u64) {
        let mut found = std::mem::take(&mut chunk.unread_idns);
        for column in row.promising_columns() {
            if let Some(place) = self.places.get(column).map_or(Some(&self.elsewhere), Option::as_ref) {
                place.search(&row.cell(column), chunk.last_name(), line, &mut found);
            }
        }
        chunk.unread_idns = found;
    }

    /// Searches a row that gave no name.
    pub fn whole_row(&self, chunk: &mut Chunk, row: &impl Cells, line: u64) {
        for column in row.promising_columns() {
            let is_names = self.plan.columns.role(column) == Some(Role::Domain);
            let place =
                self.places.get(column).filter(|_| !is_names).map_or(Some(&self.elsewhere), Option::as_ref);
            place.inspect(|place| place.search(&row.cell(column), "", line, &mut chunk.unread_idns));
        }
    }

    /// Takes a value that stands in JSON outside the array of records.
    pub fn around(&self, chunk: &mut Chunk, key: &str, value: &str, line: u64) {
        let plan = self.plan;
        if self.settings.options.ignore.iter().any(|name| is_named(key, name)) {
            return;
        }
        let hints = vec![Hint::naming("--ignore", key)];
        let role = meaning(key).filter(|meaning| meaning.rank.depth == 0).map(|meaning| meaning.role);
        let is_missed = match role.or(identifies_holder(key).then_some(Role::Registrant)) {
            Some(role @ (Role::Registrant | Role::Registrar | Role::NameServers)) => !plan.has_role(role),
            Some(Role::Zone) => {
                !plan.has_role(Role::Zone) && plan.has_bare_labels() && self.settings.origin.is_none()
            }
            _ => false,
        };
        if is_missed && !value.is_empty() && plan.columns.main().is_some() {
            let text =
                format!("{} stands outside the array of names, and is not read; {RESHAPE}", quoted(key));
            chunk.fault(line, Cause::new(text, hints));
        } else if !holds_no_registrations(key) {
            // Another array may have records like those that are read.
            let is_like_the_names =
                plan.columns.main().is_some_and(|main| last_key(&plan.layout.headers[main]) == last_key(key));
            let has_labels = is_for_labels(key) || is_like_the_names && plan.has_bare_labels();
            let description = format!("the key {}, outside the array of names,", quoted(key));
            let place = Arc::new(SearchedPlace { description, remedy: RESHAPE, hints, has_labels });
            place.search(value, "", line, &mut chunk.unread_idns);
        }
        // Elasticsearch has `hits/total/value`, and `_shards/total` beside it.
        let count = last_key(key.strip_suffix("/value").unwrap_or(key));
        if COUNTS.contains(&count.as_str()) && !leads_apart(key) && !key.starts_with('_') {
            chunk.counts.promised_rows = chunk.counts.promised_rows.max(value.parse().unwrap_or(0));
        }
    }
}

fn is_searched(plan: &Plan, column: usize) -> bool {
    !plan.columns.ignored.contains(&column) && !holds_no_registrations(&plan.layout.headers[column])
}

/// Counts a comment if it has an IDN.
pub fn count_comment(chunk: &mut Chunk, row: &impl Cells) {
    let has_idn = row.promising_columns().any(|column| has_idn_name(&row.cell(column)));
    chunk.counts.ledger.passed_over.add(Reason::Comment, has_idn.into());
}

/// The end of a nested column's path, folded.
fn last_key(path: &str) -> String {
    fold(path.rsplit(STEP).next().unwrap_or_default())
}
