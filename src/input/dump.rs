//! Reads the rows of any table as its plan says, and passes each through the net.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::doubts::Doubt;
use super::ledger::Reason;
use super::leftovers::may_have_idn;
use super::lexicon::{Kind, fold};
use super::net::Net;
use super::part::{Part, Row};
use super::plan::{Columns, Direction, Heading, Look, Plan, meaning};
use super::registrations::Batch;
use super::rivals::{Print, Rivals};
use super::role::Field;
use super::settings::Settings;
use super::value::holder::{is_holder, known};
use super::value::name::{Naming, host_of, is_idn, is_normal_idn, is_tld, registered_label};
use crate::name::{domain, has_ace_prefix};
use crate::table::furniture::{Furniture, is_comment, without_comment};
use crate::table::{Cells, Cut, ITEM, Need, Remark, Sink};
use crate::words::{count, quoted};

pub struct Dump<'a> {
    plan: &'a Plan,
    settings: &'a Settings<'a>,
    net: Net<'a>,
    /// The columns that could have been the holder's, with their numbers among all inputs'.
    rivals: HashMap<usize, u32>,
    /// Every row of text has a cell for each header.
    is_even: bool,
    /// Each row has its name in one cell, and in the usual direction.
    is_usual: bool,
}

impl<'a> Dump<'a> {
    /// A table whose net has no column of names is only searched.
    pub fn new(plan: &'a Plan, net: Net<'a>, settings: &'a Settings, rivals: &mut Rivals) -> Self {
        let (headers, columns) = (&plan.layout.headers, &plan.columns);
        let others = columns.other_holders.iter().filter(|_| net.main.is_some());
        Self {
            plan,
            settings,
            rivals: others.map(|&column| (column, rivals.column(&headers[column]))).collect(),
            net,
            is_even: matches!(plan.layout.cut, Cut::Text(_)) && !plan.layout.is_list(),
            is_usual: columns.of(Field::Domain).len() == 1 && plan.direction == Direction::Usual,
        }
    }

    /// Whether a row is a header, as where exports were joined. `name` is its cell in the column `main`.
    fn is_header(&self, row: &impl Cells, name: &str, main: usize) -> bool {
        let layout = &self.plan.layout;
        if matches!(layout.heading, Heading::None | Heading::Keys) {
            return false;
        }
        let cells = || row.columns().map(|column| domain::trim(&row.cell(column)).to_owned());
        if name == layout.headers[main] {
            // Among bare labels, `domain` may be one.
            let is_known = |cell: &String| {
                !cell.is_empty() && (layout.headers.contains(cell) || meaning(cell).is_some())
            };
            return row.len() == 1
                || !self.plan.has_bare_labels()
                || cells().any(|cell| cell != name && is_known(&cell));
        }
        let is_unlike_a_name = memchr::memchr(b'.', name.as_bytes()).is_none()
            && row.len() > 1
            && (!self.plan.has_bare_labels() || layout.headers.iter().any(|header| header == name))
            && !has_ace_prefix(name.as_bytes())
            && !is_comment(name);
        let names_the_domain = |cell: String| {
            cell == layout.headers[main] || meaning(&cell).is_some_and(|meaning| meaning.kind == Kind::Domain)
        };
        is_unlike_a_name && (name.is_ascii() || meaning(name).is_some()) && cells().any(names_the_domain)
    }

    /// Reads a row, unless it is no registration's. Returns whether a name was taken from it.
    #[inline]
    fn read(&self, part: &mut Part, row: &impl Cells, main: usize, line: u64) -> Option<bool> {
        let layout = &self.plan.layout;
        let (width, cell) = (layout.headers.len(), row.cell(main));
        let name = domain::trim(if layout.is_list() { without_comment(&cell) } else { &cell });
        let is_ragged = self.is_even
            && (row.len() < width
                || (width..row.len()).any(|column| !domain::trim(&row.cell(column)).is_empty()));
        if !is_ragged && self.is_usual && is_normal_idn(name.as_bytes()) {
            self.add(part, row, name, Naming::Normal, line);
            return Some(true);
        }
        let is_name = || name.contains('.') || has_ace_prefix(name.as_bytes());
        // Nearly every name is told from a rule, a footer or a comment at a glance.
        if is_ragged
            || !name.starts_with(char::is_alphanumeric)
            || memchr::memchr(b' ', name.as_bytes()).is_some()
        {
            // `#2` may be the number of a row that has lost its name.
            let lacks_only_its_name = || {
                !is_ragged
                    && name.is_empty()
                    && row.columns().any(|column| column > 0 && !row.cell(column).trim().is_empty())
            };
            let is_bare_idn = || self.plan.has_bare_labels() && Look::of(name) == Look::UnicodeWord;
            let is_numbered_label = || is_bare_idn() && !row.cell(0).trim().contains(' ');
            let is_remark = is_comment(domain::trim(&row.cell(0)))
                && (main == 0 || !is_name() && !is_numbered_label() && !lacks_only_its_name());
            if layout.is_list() && name.is_empty() || is_remark {
                self.net.note_comment(part, row);
                return None;
            } else if let Some(furniture) =
                Furniture::of(row).filter(|_| !Look::of(name).is_name() && !is_bare_idn())
            {
                let rows = if let Furniture::Count(rows) = furniture { rows } else { 0 };
                part.counts.promised_rows = part.counts.promised_rows.saturating_add(rows);
                return Some(false);
            } else if layout.cut == Cut::Fixed
                && row.columns().all(|column| domain::trim(&row.cell(column)).is_empty())
            {
                return None;
            }
        }
        if self.is_header(row, name, main) {
            let is_same = |column: usize| {
                self.plan.columns.role(column).is_none()
                    || fold(&row.cell(column)) == fold(&layout.headers[column])
            };
            if !(0..width).all(is_same) {
                part.fault(line, "the header comes again with other columns, or in another order; give each export as a file of its own");
            }
            return Some(false);
        }
        if is_ragged && (row.len() > width || !is_name() || row.is_unterminated()) {
            let has_backslash = row.columns().any(|column| row.cell(column).contains('\\'));
            let hint = if has_backslash {
                "; a backslash escapes only a quote, so export it with quoted cells"
            } else {
                ""
            };
            // The name may still be whole, and collide with another.
            if is_name() && row.len() > main + 1 {
                part.add(&Row { name, ..Row::default() }, line, self.settings);
            }
            let cells = count(row.len() as u64, "cell");
            part.row_fault(
                line,
                format!(
                    "the row has {cells} where others have {width}, so its columns cannot be told apart{hint}"
                ),
            );
            return Some(false);
        } else if is_ragged {
            part.doubt(Doubt::ShortRow, line, name);
        }
        let Plan { columns, direction, .. } = self.plan;
        let name = match columns.of(Field::Domain) {
            [_] if !name.contains(ITEM) => name.into(),
            forms => {
                choose_form(part, &forms.iter().map(|&column| row.cell(column)).collect::<Vec<_>>(), line)
            }
        };
        match direction {
            Direction::Usual | Direction::Reversed => {}
            Direction::SeemsReversed => part.doubt(Doubt::Reversed, line, &name),
            Direction::Unclear => part.doubt(Doubt::MaybeReversed, line, &name),
        }
        self.add(
            part,
            row,
            &name,
            if direction.is_reversed() { Naming::Reversed } else { Naming::Loose },
            line,
        );
        Some(true)
    }

    #[inline(always)]
    fn value<'r>(&'r self, row: &'r impl Cells, role: Field) -> Cow<'r, str> {
        match self.plan.columns.of(role) {
            [] if self.plan.from_folders.is_empty() => "".into(),
            [] => self.plan.from_folders.get(&role).map_or("", String::as_str).into(),
            [only] => row.cell(*only),
            _ => combined(row, &self.plan.columns, role),
        }
    }

    #[inline]
    fn add(&self, part: &mut Part, row: &impl Cells, name: &str, naming: Naming, line: u64) {
        let Plan { columns, calendar, .. } = self.plan;
        let zone = self.value(row, Field::Zone);
        let instant = columns.of(Field::Created).first().and_then(|&column| row.instant(column));
        let values = Row {
            name,
            registrant: &self.value(row, Field::Registrant),
            registrar: &self.value(row, Field::Registrar),
            registrar_name: &self.value(row, Field::RegistrarName),
            created: &if instant.is_some() { "".into() } else { self.value(row, Field::Created) },
            instant,
            calendar: *calendar,
            name_servers: &self.value(row, Field::NameServers),
            status: "",
            original_name: &self.value(row, Field::OriginalName),
            // `na` is Namibia's.
            zone: if zone.eq_ignore_ascii_case("na") { &zone } else { known(&zone) },
            table: &self.value(row, Field::Table),
            naming,
        };
        if part.add(&values, line, self.settings) && !self.rivals.is_empty() {
            for (column, &number) in
                row.columns().filter_map(|column| Some((column, self.rivals.get(&column)?)))
            {
                part.prints.extend(Print::new(
                    part.batch.domain(part.batch.len() - 1),
                    number,
                    &row.cell(column),
                ));
            }
        }
    }
}

/// Name servers are joined. Of other cells, the first that has a holder counts.
fn combined<'r>(row: &'r impl Cells, columns: &Columns, role: Field) -> Cow<'r, str> {
    if role == Field::NameServers {
        return columns.of(role).iter().map(|&column| row.cell(column)).collect::<Vec<_>>().join(" ").into();
    }
    let mut stand_in = Cow::default();
    for column in columns.of(role) {
        let cell = row.cell(*column);
        // Beside a privacy notice, an address is a relay that many share.
        let is_relay = !known(&stand_in).is_empty() && columns.contacts.contains(column);
        if is_holder(&cell) && !is_relay {
            return cell;
        } else if known(&stand_in).is_empty() && !cell.is_empty() {
            stand_in = cell;
        }
    }
    stand_in
}

/// Of a name's forms, the A-label; else the first that there is. A bare label takes another's zone.
fn choose_form<'a>(part: &mut Part, cells: &[Cow<str>], line: u64) -> Cow<'a, str> {
    let mut forms: Vec<&str> =
        cells.iter().flat_map(|cell| cell.split(ITEM)).map(known).filter(|form| !form.is_empty()).collect();
    if forms.is_empty() {
        // `na` is a TLD.
        return if is_tld(&cells[0]) { cells[0].to_string().into() } else { "".into() };
    }
    let is_a_label = |form: &str| form.is_ascii() && is_idn(&host_of(form));
    let name = forms.remove(forms.iter().position(|form| is_a_label(form)).unwrap_or(0));
    let is_listed = cells.iter().any(|cell| cell.trim().contains(ITEM));
    let is_rival = |form: &&&str| {
        (is_listed || is_idn(form))
            && Look::of(form).may_be_name()
            && registered_label(form) != registered_label(name)
    };
    match forms.iter().find(is_rival) {
        Some(other)
            if !is_listed && !other.is_ascii() && (is_a_label(name) || !Look::of(other).is_name()) =>
        {
            part.counts.ledger.passed_over.add(Reason::OtherForm, 1);
            part.doubt(Doubt::OtherForm, line, other);
        }
        Some(other) => {
            let (name, other) = (quoted(name), quoted(other));
            part.fault(line, format!("the row has two names, {name} and {other}, and only the first is read; give each a row of its own"));
        }
        None => {}
    }
    let zone_of = |form: &&str| {
        let whole = domain::normalise(&host_of(form)).ok()?;
        Some(domain::registered_part(&whole).split_once('.')?.1.to_owned())
    };
    let zone = if name.contains('.') { None } else { forms.iter().find_map(zone_of) };
    zone.map_or_else(|| name.to_owned(), |zone| format!("{name}.{zone}")).into()
}

impl Sink for Dump<'_> {
    type Part = Part;

    #[inline]
    fn row(&self, part: &mut Part, row: &impl Cells, line: u64) {
        let has_name = match self.net.main {
            Some(main) => self.read(part, row, main, line),
            None => Some(false),
        };
        if let Some(has_name) = has_name {
            self.net.search(part, row, line, has_name);
        }
    }

    fn remark(&self, part: &mut Part, remark: Remark, line: u64) {
        match remark {
            Remark::Around { key, value, is_listed } => self.net.around(part, key, value, is_listed, line),
            Remark::StrayQuote(_) | Remark::StrayBytes(_) if self.net.main.is_none() => {}
            other => part.remark(other, line),
        }
    }

    fn part_for(&self, rows: usize, bytes: usize) -> Part {
        Part::with_batch(Batch::with_capacity(rows, bytes))
    }

    fn close(&self, part: &mut Part) {
        part.batch.shrink();
    }

    fn need(&self, column: usize) -> Need {
        match self.plan.columns.role(column).filter(|_| self.net.main.is_some()) {
            Some(Field::Registrant | Field::Registrar) => Need::Id,
            Some(_) => Need::Text,
            None if self.rivals.contains_key(&column) => Need::Id,
            None => Need::Search,
        }
    }

    #[inline]
    fn is_sought(&self, text: &[u8]) -> bool {
        may_have_idn(text)
    }

    fn is_swallowed(&self, line: &impl Cells, row: &impl Cells) -> bool {
        self.net.main.is_some_and(|main| is_row_of_its_own(line, row, main, self.plan.layout.headers.len()))
    }
}

/// Whether one line of a row is as wide as a row, and has another name where the row has its own. An
/// address, a note or a list of name servers may span lines, and is neither.
pub fn is_row_of_its_own(line: &impl Cells, row: &impl Cells, name_column: usize, width: usize) -> bool {
    let (cell, own) = (line.cell(name_column), row.cell(name_column));
    let (name, own) = (domain::trim(domain::trim(&cell).trim_matches('"')), domain::trim(&own));
    let is_name = match Look::of(name) {
        Look::Server => false,
        look => look.is_name() || look.may_be_name() && !own.contains('.'),
    };
    line.len() >= width && is_name && name != own
}
