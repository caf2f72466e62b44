//! Reads the rows of any table as its plan says.

use std::borrow::Cow;

use super::cell_kind::CellKind;
use super::forms;
use super::headers::{identifies_holder, meaning};
use super::layout::Heading;
use super::plan::Plan;
use super::search::{IdnSearch, count_comment};
use crate::input::chunk::{Chunk, RowValues};
use crate::input::ledger::Reason;
use crate::input::lexicon::{Kind, fold};
use crate::input::other_holders::{Fingerprint, OtherHolderColumns};
use crate::input::registrations::{Batch, Flags};
use crate::input::role::Role;
use crate::input::settings::Settings;
use crate::input::unread_idns::{has_idn_name, may_have_idn};
use crate::input::value::holder::{is_holder, known};
use crate::input::value::name::{Naming, is_normal_idn};
use crate::input::value::status;
use crate::input::warnings::Warning;
use crate::name::{domain, has_ace_prefix};
use crate::table::comment::{is_comment, split_comment};
use crate::table::csv::misplaced_cells;
use crate::table::sql_client::SqlClientLine;
use crate::table::{Cells, Dialect, ITEM, Need, Remark, Sink};
use crate::text::count;

/// What a line of a table is.
enum RowKind {
    Blank,
    Comment,
    SqlClientLine(SqlClientLine),
    /// The header comes again, as where exports were joined.
    Header,
    /// The row's cells cannot be matched with the columns.
    Ragged,
    /// The row has its name, and lacks only cells at its end.
    Short,
    Record,
}

/// A column or a constant that has no role, and identifies a holder.
struct OtherHolder<'a> {
    /// The column's number among such columns of all inputs.
    number: u32,
    value: Result<usize, &'a str>,
    is_id: bool,
}

pub struct Dump<'a> {
    plan: &'a Plan,
    settings: &'a Settings<'a>,
    search: IdnSearch<'a>,
    /// The column of names. A table without one is only searched.
    main: Option<usize>,
    other_holders: Vec<OtherHolder<'a>>,
    /// Every row has a cell for each header.
    is_even: bool,
    /// Each row has its name in one cell, and in the usual direction.
    is_usual: bool,
    /// What holds for every row.
    flags: Flags,
}

impl<'a> Dump<'a> {
    pub fn new(
        plan: &'a Plan,
        search: IdnSearch<'a>,
        settings: &'a Settings,
        all: &mut OtherHolderColumns,
    ) -> Self {
        let (headers, columns) = (&plan.layout.headers, &plan.columns);
        let unused = columns.unused(headers.len()).into_iter();
        let unused = unused.map(|column| (&headers[column], Ok(column), columns.ids.contains(&column)));
        let constants = plan.constants.iter().filter(|constant| constant.role.is_none());
        let others = unused
            .chain(constants.map(|constant| (&constant.key, Err(constant.value.as_str()), constant.is_id)));
        // Once the user has said which column has the holder, no other is in question.
        let is_settled = plan.given_roles().any(|role| role == Role::Registrant)
            || settings.options.turns_off(Role::Registrant);
        let others = others
            .filter(|(header, ..)| columns.main().is_some() && !is_settled && identifies_holder(header));
        Self {
            flags: if plan.has_holders() { Flags::IN_RECORDS } else { Flags::empty() },
            plan,
            settings,
            search,
            main: columns.main(),
            other_holders: others
                .map(|(header, value, is_id)| OtherHolder { number: all.number(header), value, is_id })
                .collect(),
            is_even: matches!(plan.layout.dialect, Dialect::Text(_)) && !plan.layout.is_list(),
            is_usual: columns.of(Role::Domain).len() == 1 && !plan.is_reversed,
        }
    }

    #[inline]
    fn read(&self, chunk: &mut Chunk, row: &impl Cells, main: usize, line: u64) {
        let (layout, cell) = (&self.plan.layout, row.cell(main));
        let (name, comment) = if layout.is_list() { split_comment(&cell) } else { (&*cell, "") };
        let (name, width) = (domain::trim(name), layout.headers.len());
        let is_ragged = self.is_even
            && (row.len() < width
                || (width..row.len()).any(|column| !domain::trim(&row.cell(column)).is_empty()));
        if !comment.is_empty() {
            chunk.counts.ledger.passed_over.add(Reason::Comment, has_idn_name(comment).into());
        }
        if !is_ragged && self.is_usual && is_normal_idn(name.as_bytes()) {
            return self.add(chunk, row, name, Naming::Normal, line);
        }
        match self.classify(row, name, main, is_ragged) {
            RowKind::Blank => {}
            RowKind::Comment => count_comment(chunk, row),
            RowKind::SqlClientLine(own) => {
                if let SqlClientLine::Count(rows) = own {
                    chunk.counts.promised_rows = chunk.counts.promised_rows.saturating_add(rows);
                }
                self.search.whole_row(chunk, row, line);
            }
            RowKind::Header => {
                self.compare_header(chunk, row, line);
                self.search.whole_row(chunk, row, line);
            }
            RowKind::Ragged => self.add_ragged(chunk, row, name, main, line),
            RowKind::Short => {
                chunk.warn(Warning::ShortRow, line, name);
                self.add_record(chunk, row, name, line);
            }
            RowKind::Record => self.add_record(chunk, row, name, line),
        }
    }

    /// `name` is the row's cell in the column `main`.
    fn classify(&self, row: &impl Cells, name: &str, main: usize, is_ragged: bool) -> RowKind {
        let layout = &self.plan.layout;
        let is_empty = |column: usize| domain::trim(&row.cell(column)).is_empty();
        // Nearly every name differs from a rule, a footer or a comment at a glance.
        if is_ragged
            || !name.starts_with(char::is_alphanumeric)
            || memchr::memchr(b' ', name.as_bytes()).is_some()
        {
            let is_bare_idn = self.plan.has_bare_labels() && CellKind::of(name) == CellKind::UnicodeWord;
            // `#2` may be the number of a row, even of one that has lost its name.
            let is_numbered_row = main > 0
                && (is_dotted_or_a_label(name)
                    || is_bare_idn && !row.cell(0).trim().contains(' ')
                    || !is_ragged
                        && name.is_empty()
                        && !row.columns().all(|column| column == 0 || is_empty(column)));
            if layout.is_list() && name.is_empty()
                || layout.dialect == Dialect::Fixed && row.columns().all(is_empty)
            {
                return RowKind::Blank;
            } else if is_comment(domain::trim(&row.cell(0))) && !is_numbered_row {
                return RowKind::Comment;
            } else if let Some(own) =
                SqlClientLine::of(row).filter(|_| !CellKind::of(name).is_name() && !is_bare_idn)
            {
                return RowKind::SqlClientLine(own);
            }
        }
        let may_go_on = || row.is_unterminated() || row.cell(row.len().saturating_sub(1)).ends_with('\\');
        match is_ragged {
            _ if self.is_header(row, name, main) => RowKind::Header,
            false => RowKind::Record,
            true if row.len() > layout.headers.len() || !is_dotted_or_a_label(name) || may_go_on() => {
                RowKind::Ragged
            }
            true => RowKind::Short,
        }
    }

    fn is_header(&self, row: &impl Cells, name: &str, main: usize) -> bool {
        let layout = &self.plan.layout;
        if matches!(layout.heading, Heading::None | Heading::Keys) {
            return false;
        }
        let cells = || row.columns().map(|column| domain::trim(&row.cell(column)).to_owned());
        if name == layout.headers[main] {
            // Among bare labels, `domain` may be one.
            let is_known = |cell: &String| layout.headers.contains(cell) || meaning(cell).is_some();
            return row.len() == 1
                || !self.plan.has_bare_labels()
                || cells().any(|cell| cell != name && is_known(&cell));
        }
        let is_unlike_a_name = row.len() > 1
            && !is_dotted_or_a_label(name)
            && (!self.plan.has_bare_labels() || layout.headers.iter().any(|header| header == name));
        let heads_the_names = |cell: String| {
            cell == layout.headers[main] || meaning(&cell).is_some_and(|meaning| meaning.kind == Kind::Domain)
        };
        is_unlike_a_name && (name.is_ascii() || meaning(name).is_some()) && cells().any(heads_the_names)
    }

    fn compare_header(&self, chunk: &mut Chunk, row: &impl Cells, line: u64) {
        let is_same = |(column, header): (usize, &String)| {
            self.plan.columns.role(column).is_none() || fold(&row.cell(column)) == fold(header)
        };
        if !self.plan.layout.headers.iter().enumerate().all(is_same) {
            chunk.fault(line, "the header comes again with other columns, or in another order; give each export as a file of its own");
        }
    }

    fn add_ragged(&self, chunk: &mut Chunk, row: &impl Cells, name: &str, main: usize, line: u64) {
        // The name may still be whole, and collide with another.
        if is_dotted_or_a_label(name) && row.len() > main + 1 {
            chunk.add(&RowValues { name, flags: self.flags, ..RowValues::default() }, line, self.settings);
        }
        let (cells, width) = (count(row.len() as u64, "cell"), self.plan.layout.headers.len());
        let why =
            format!("the row has {cells} where others have {width}, so its columns cannot be told apart");
        chunk.row_fault(line, misplaced_cells(&why, row, self.settings.options.escape));
    }

    fn add_record(&self, chunk: &mut Chunk, row: &impl Cells, name: &str, line: u64) {
        let name = match self.plan.columns.of(Role::Domain) {
            [_] if !name.contains(ITEM) => name.into(),
            _ => forms::choose(self.plan, chunk, row, line),
        };
        self.add(
            chunk,
            row,
            &name,
            if self.plan.is_reversed { Naming::Reversed } else { Naming::Loose },
            line,
        );
    }

    #[inline(always)]
    fn value<'r>(&'r self, row: &'r impl Cells, role: Role) -> Cow<'r, str> {
        match self.plan.columns.of(role) {
            [] if self.plan.constants.is_empty() => "".into(),
            [] => self.plan.constant(role).map_or("", |constant| &constant.value).into(),
            [only] => row.cell(*only),
            several => several.iter().map(|&column| row.cell(column)).collect::<Vec<_>>().join(", ").into(),
        }
    }

    /// A row's registrant or registrar, and whether that is an id. Of several columns, the first that has one counts.
    #[inline(always)]
    fn holder<'r>(&'r self, row: &'r impl Cells, role: Role) -> (Cow<'r, str>, bool) {
        let columns = &self.plan.columns;
        let several = match columns.of(role) {
            [] => {
                return self
                    .plan
                    .constant(role)
                    .map_or(("".into(), false), |own| (own.value.as_str().into(), own.is_id));
            }
            [only] => return (row.cell(*only), columns.ids.contains(only)),
            several => several,
        };
        let mut placeholder = Cow::default();
        for column in several {
            let cell = row.cell(*column);
            // Beside a privacy notice, an address is a relay that many share.
            let is_relay = !known(&placeholder).is_empty() && columns.contacts.contains(column);
            if is_holder(&cell) && !is_relay {
                return (cell, columns.ids.contains(column));
            } else if known(&placeholder).is_empty() && !cell.is_empty() {
                placeholder = cell;
            }
        }
        (placeholder, false)
    }

    #[inline]
    fn add(&self, chunk: &mut Chunk, row: &impl Cells, name: &str, naming: Naming, line: u64) {
        let Plan { columns, calendar, .. } = self.plan;
        let zone = self.value(row, Role::Zone);
        let instant = columns.of(Role::Created).first().and_then(|&column| row.instant(column));
        let ((registrant, is_registrant_id), (registrar, is_registrar_id)) =
            (self.holder(row, Role::Registrant), self.holder(row, Role::Registrar));
        let mut flags = self.flags | self.life_cycle(chunk, row);
        flags.set(Flags::REGISTRANT_IS_ID, is_registrant_id);
        flags.set(Flags::REGISTRAR_IS_ID, is_registrar_id);
        let values = RowValues {
            name,
            registrant: &registrant,
            registrar: &registrar,
            registrar_name: &self.value(row, Role::RegistrarName),
            created: &if instant.is_some() { "".into() } else { self.value(row, Role::Created) },
            instant,
            calendar: *calendar,
            name_servers: &self.value(row, Role::NameServers),
            original_name: &self.value(row, Role::OriginalName),
            // `na` is Namibia's.
            zone: if zone.eq_ignore_ascii_case("na") { &zone } else { known(&zone) },
            table: &self.value(row, Role::Table),
            naming,
            flags,
        };
        if chunk.add(&values, line, self.settings) {
            for &OtherHolder { number, value, is_id } in &self.other_holders {
                let value = value.map_or_else(Cow::from, |column| row.cell(column));
                chunk.fingerprints.extend(Fingerprint::new(
                    chunk.batch.domain(chunk.batch.len() - 1),
                    number,
                    &value,
                    is_id,
                ));
            }
        }
        // The variants and the other forms of a deleted name are gone with it.
        if !flags.contains(Flags::DELETED) {
            self.search.beside_name(chunk, row, line);
        }
    }

    /// What a row's `status` and `deleted` cells say. A list of applications has names that are only asked for.
    #[inline(always)]
    fn life_cycle(&self, chunk: &mut Chunk, row: &impl Cells) -> Flags {
        let (plan, settings) = (self.plan, self.settings);
        if settings.are_applications {
            return Flags::empty();
        }
        let mut of_status = chunk.statuses.get(&self.value(row, Role::Status), status::of_status);
        of_status |= if plan.is_of_deleted_names { Flags::DELETED } else { Flags::empty() };
        let of_deleted = match plan.columns.of(Role::Deleted).first().and_then(|&column| row.instant(column))
        {
            Some(instant) if status::has_passed(instant, settings) => Flags::DELETED,
            Some(_) => Flags::empty(),
            None => chunk
                .deletions
                .get(&self.value(row, Role::Deleted), |cell| status::of_deleted(cell, settings)),
        };
        for (role, flags) in [(Role::Status, of_status), (Role::Deleted, of_deleted)] {
            if flags.contains(Flags::DELETED) {
                chunk.counts.deleting_roles.insert(role);
            }
        }
        of_status | of_deleted
    }
}

fn is_dotted_or_a_label(name: &str) -> bool {
    name.contains(domain::is_dot) || has_ace_prefix(name.as_bytes())
}

impl Sink for Dump<'_> {
    type Chunk = Chunk;

    #[inline]
    fn row(&self, chunk: &mut Chunk, row: &impl Cells, line: u64) {
        match self.main {
            Some(main) => self.read(chunk, row, main, line),
            None => self.search.whole_row(chunk, row, line),
        }
    }

    fn remark(&self, chunk: &mut Chunk, remark: Remark, line: u64) {
        match remark {
            Remark::Around { key, value } => self.search.around(chunk, key, value, line),
            Remark::StrayQuote(_) if self.main.is_none() => {}
            other => chunk.remark(other, line),
        }
    }

    fn chunk_for(&self, rows: usize, bytes: usize) -> Chunk {
        Chunk::with_batch(Batch::with_capacity(rows, bytes))
    }

    fn close(&self, chunk: &mut Chunk) {
        chunk.batch.shrink();
    }

    fn need(&self, column: usize) -> Need {
        match self.plan.columns.role(column).filter(|_| self.main.is_some()) {
            Some(Role::Registrant | Role::Registrar) => Need::Id,
            Some(_) => Need::Text,
            None if self.other_holders.iter().any(|other| other.value == Ok(column)) => Need::Id,
            None if self.search.covers(column) => Need::Search,
            None => Need::Nothing,
        }
    }

    #[inline]
    fn is_sought(&self, text: &[u8]) -> bool {
        may_have_idn(text)
    }

    fn is_swallowed(&self, line: &impl Cells, row: &impl Cells) -> bool {
        self.main.is_some_and(|main| is_row_of_its_own(line, row, main, self.plan.layout.headers.len()))
    }
}

/// Whether one line of a row is as wide as a row, and has another name where the row has its own. An
/// address, a note or a list of name servers may span lines, and is neither.
pub fn is_row_of_its_own(line: &impl Cells, row: &impl Cells, name_column: usize, width: usize) -> bool {
    let (cell, own) = (line.cell(name_column), row.cell(name_column));
    let (name, own) = (domain::trim(domain::trim(&cell).trim_matches('"')), domain::trim(&own));
    let is_name = match CellKind::of(name) {
        CellKind::Server => false,
        kind => kind.is_name() || kind.may_be_name() && !own.contains('.'),
    };
    line.len() >= width && is_name && name != own
}
