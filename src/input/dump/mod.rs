//! Dumps: lists, CSV, sheets, JSON, Parquet and frames, which are all read as tables.
//!
//! Each table gets a layout (`layout`), then a plan (`plan`), and is then read row by row (`rows`), while all
//! that gave no name is searched for IDNs (`search`). This file takes the tables of all inputs through those
//! steps. Some make sense only beside the others: a part without a header, or a sheet of contacts.

mod cell_kind;
mod columns;
mod forms;
mod headers;
mod layout;
mod name_column;
mod plan;
mod row_counts;
mod rows;
mod search;
mod separator;
mod small;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use self::headers::{is_named, meaning};
use self::layout::{Heading, InheritedHeader, Layout, numbered_header};
pub use self::name_column::column_hint;
use self::name_column::listing;
use self::plan::Plan;
use self::row_counts::RowCount;
use self::rows::Dump;
pub use self::rows::is_row_of_its_own;
use self::search::IdnSearch;
pub use self::separator::is_table_with_header;
use self::separator::layout_of;
pub use self::small::{SmallTable, read_small};
use super::builder::InputBuilder;
use super::chunk::Chunks;
use super::format::Format;
use super::provenance::{Choice, are_parts};
use super::role::Role;
use super::settings::Settings;
use super::value::status::is_word_for_deleted;
use crate::error::{Error, Result, bail};
use crate::hint::Hint;
use crate::source::{File, Signature};
use crate::table::Table;
use crate::text::quoted;

/// How many different headers a table without one is tried with.
const MOST_HEADERS_TRIED: usize = 8;

pub struct Dumps<'a> {
    settings: &'a Settings<'a>,
    /// Keys whose value is the same for every input. Such a folder names the owner of the files, if anyone.
    constant_folders: Vec<String>,
    /// The header of each table that has one, by its file.
    headers: Vec<(PathBuf, InheritedHeader)>,
    /// The files that have a table without a header or without names.
    waiting: Vec<Book>,
    row_counts: Vec<RowCount>,
    /// The roles whose `--column` has matched in some table.
    given_roles: BTreeSet<Role>,
    /// The path and the headers of the first table that has columns.
    first_table: Option<(PathBuf, Vec<String>)>,
}

/// A file and its tables.
struct Book {
    file: File,
    source: u32,
    /// A table that has no header of its own has no plan yet.
    tables: Vec<(Table, Result<Plan, Layout>)>,
}

impl<'a> Dumps<'a> {
    pub fn new<'f>(files: impl Iterator<Item = &'f File>, settings: &'a Settings) -> Self {
        let pairs = Vec::from_iter(files.flat_map(File::folder_values).collect::<BTreeSet<_>>());
        let constant = pairs.chunk_by(|one, other| one.0 == other.0).filter(|values| values.len() == 1);
        Self {
            settings,
            constant_folders: constant.map(|values| values[0].0.clone()).collect(),
            headers: Vec::new(),
            waiting: Vec::new(),
            row_counts: Vec::new(),
            given_roles: BTreeSet::new(),
            first_table: None,
        }
    }

    pub fn add_file(
        &mut self,
        file: &File,
        format: Format,
        source: u32,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        let signature = match format {
            Format::Parquet => Signature::Parquet,
            Format::Json => Signature::Json,
            Format::Workbook => Signature::Zip,
            _ => Signature::Text,
        };
        let mut tables = Table::open(file, signature)?;
        if format == Format::Workbook {
            tables = chosen_sheets(tables, &self.settings.options.sheets)?;
            let is_ignored = |table: &mut Table| {
                self.settings
                    .options
                    .ignore
                    .iter()
                    .any(|name| is_named(table.sheet_name().unwrap_or_default(), name))
            };
            let ignored =
                tables.extract_if(.., is_ignored).filter_map(|table| table.sheet_name().map(str::to_owned));
            builder.source(source).ignored.extend(ignored);
        }
        self.add(file, tables, source, builder)
    }

    pub fn add(
        &mut self,
        file: &File,
        tables: Vec<Table>,
        source: u32,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        let mut book = Book { file: file.clone(), source, tables: Vec::new() };
        for table in tables {
            let layout = layout_of(&table, None, self.settings)?;
            let may_inherit = layout.heading == Heading::None && !(layout.is_list() && layout.has_names());
            let plan = if may_inherit { Err(layout) } else { Ok(self.plan(layout, file, &table)?) };
            let header = plan.as_ref().ok().and_then(Plan::header_to_inherit);
            self.headers.extend(header.map(|header| (file.path.clone(), header)));
            book.tables.push((table, plan));
        }
        if book.tables.iter().all(|(_, plan)| plan.as_ref().is_ok_and(has_sure_names)) {
            let tables = self.plan_the_rest(book.tables, file)?;
            return self.read(file, source, &tables, builder);
        }
        self.waiting.push(book);
        Ok(())
    }

    /// Reads the files that had to wait for the others.
    pub fn finish(mut self, builder: &mut InputBuilder) -> Result<()> {
        let mut books = Vec::new();
        for Book { file, source, tables } in std::mem::take(&mut self.waiting) {
            let tables =
                self.plan_the_rest(tables, &file).map_err(|error| error.in_file(file.path.display()))?;
            books.push((file, source, tables));
        }
        self.refuse_unmatched_option()?;
        let mut plans = books
            .iter()
            .flat_map(|(file, _, tables)| tables.iter().map(move |(table, plan)| (file, table, plan)));
        let has_names = builder.input.sources.iter().any(|source| source.records > 0)
            || plans.clone().any(|(_, _, plan)| has_sure_names(plan));
        if let Some((file, table, plan)) =
            plans.clone().find(|(.., plan)| has_names && plan.may_be_contacts())
        {
            let (header, (description, ignore)) =
                (&plan.layout.headers[plan.columns.of(Role::Domain)[0]], describe(table, file));
            let cause = format!(
                "in {description}, the column {} may have labels, or else people's names; leave it out with --ignore, or confirm the column with --column",
                quoted(header)
            );
            return Err(Error::new(cause)
                .in_file(file.path.display())
                .with_hints([ignore, column_hint(Role::Domain, header)]));
        }
        let has_no_names = !has_names && plans.clone().all(|(.., plan)| plan.columns.main().is_none());
        if let Some((file, _, plan)) = plans.find(|(.., plan)| has_no_names && !plan.layout.rows.is_empty()) {
            return Err(name_column::refusal(&plan.layout).in_file(file.path.display()));
        }
        for (file, source, tables) in &books {
            self.read(file, *source, tables, builder).map_err(|error| error.in_file(file.path.display()))?;
        }
        row_counts::report_missing_rows(&self.row_counts, builder)
    }

    fn plan(&mut self, layout: Layout, file: &File, table: &Table) -> Result<Plan> {
        let options = self.settings.options;
        let mut folders = file.folder_values();
        folders.retain(|(key, _)| {
            let is_owner = self.constant_folders.contains(key)
                && meaning(key).is_some_and(|own| own.role == Role::Registrant);
            !is_owner || options.columns.iter().any(|(_, name)| name == key)
        });
        // An option may be meant for the files beside a list.
        if !layout.is_list() || layout.heading >= Heading::Known {
            self.first_table.get_or_insert_with(|| (file.path.clone(), layout.headers.clone()));
        }
        let mut plan =
            Plan::new(layout, folders, self.settings).map_err(|error| match table.sheet_name() {
                Some(name) => {
                    let hints = error.hints().iter().cloned().chain([Hint::naming("--ignore", name)]);
                    error.clone().with_hints(hints).in_file(format!("{}[{name}]", file.path.display()))
                }
                None => error,
            })?;
        plan.is_of_deleted_names =
            table.sheet_name().is_some_and(is_word_for_deleted) && !options.turns_off(Role::Status);
        self.given_roles.extend(plan.given_roles());
        Ok(plan)
    }

    fn plan_the_rest(
        &mut self,
        tables: Vec<(Table, Result<Plan, Layout>)>,
        file: &File,
    ) -> Result<Vec<(Table, Plan)>> {
        let with_plan = |(table, plan): (Table, Result<Plan, Layout>)| {
            let plan = match plan {
                Ok(plan) => plan,
                Err(own) => self.plan(self.inherited_layout(&table, file)?.unwrap_or(own), file, &table)?,
            };
            Ok((table, plan))
        };
        tables.into_iter().map(with_plan).collect()
    }

    /// The layout of a table under the nearest header that it fits. Only the parts of one export share a header
    /// for sure, so any other likeness is left to the user.
    fn inherited_layout(&self, table: &Table, file: &File) -> Result<Option<Layout>> {
        let mut headers: Vec<_> = self.headers.iter().collect();
        headers
            .sort_by_key(|(path, _)| (*path != file.path, !are_parts(path, &file.path), *path > file.path));
        headers.dedup_by(|one, other| one.1.headers == other.1.headers);
        for (path, header) in headers.into_iter().take(MOST_HEADERS_TRIED) {
            let layout = layout_of(table, Some(header), self.settings)?;
            if layout.heading != Heading::Inherited {
                continue;
            } else if are_parts(path, &file.path) {
                return Ok(Some(layout));
            } else if self.settings.options.names_column_for(Role::Domain) {
                break;
            }
            let columns = Plan::new(layout, Vec::new(), self.settings)?.columns;
            let roles =
                Role::ALL.iter().flat_map(|&role| columns.of(role).iter().map(move |&column| (role, column)));
            let hint = roles.map(|(role, column)| column_hint(role, &numbered_header(column))).collect();
            let cause = format!(
                "the table has no header; it would fit that of {}, but the files are not named as parts of one export. Add a header, or name its columns with --column",
                quoted(&path.display().to_string())
            );
            return Err(Error::new(cause).with_hints([hint]));
        }
        Ok(None)
    }

    /// A `--column` need not match in every table, but one that matches in none is a slip.
    fn refuse_unmatched_option(&self) -> Result<()> {
        let options = self.settings.options;
        let is_unmatched =
            |&&(role, _): &&(Role, String)| !options.turns_off(role) && !self.given_roles.contains(&role);
        let (Some((role, name)), Some((path, headers))) =
            (options.columns.iter().rfind(is_unmatched), &self.first_table)
        else {
            return Ok(());
        };
        let cause = format!("--column {role}={name} names no column; the columns are {}", listing(headers));
        Err(Error::new(cause).in_file(path.display()))
    }

    /// Reads the tables of a file that have names, and searches the others.
    fn read(
        &mut self,
        file: &File,
        source: u32,
        tables: &[(Table, Plan)],
        builder: &mut InputBuilder,
    ) -> Result<()> {
        let (read, skipped): (Vec<_>, Vec<_>) = tables.iter().partition(|(_, plan)| {
            plan.columns.main().is_some() && (tables.len() == 1 || !plan.layout.rows.is_empty())
        });
        for (table, plan) in &read {
            // A row's number means nothing without its sheet.
            let path = match table.sheet_name().filter(|_| read.len() > 1) {
                Some(name) => format!("{}[{name}]", file.path.display()).into(),
                None => file.path.clone(),
            };
            let own = if read.len() > 1 { builder.add_source(&path) } else { source };
            builder.source(own).format = builder.source(source).format;
            self.read_table(table, plan, own, &path, builder)
                .map_err(|error| error.in_file(path.display()))?;
        }
        for (table, plan) in skipped {
            let (description, ignore) = describe(table, file);
            let chunks = self.scan(
                table,
                plan,
                IdnSearch::of_skipped(plan, self.settings, &description, ignore),
                builder,
            )?;
            builder.absorb(source, chunks)?;
            let warning = format!(
                "{description} has no column that is plainly domain names, and is only searched for IDNs"
            );
            builder.warn(source, None, &warning);
        }
        builder.measure(source, file)
    }

    fn scan(
        &self,
        table: &Table,
        plan: &Plan,
        search: IdnSearch,
        builder: &mut InputBuilder,
    ) -> Result<Chunks> {
        let mut chunks = Chunks::default();
        chunks.push(0, search.top());
        let dump = Dump::new(plan, search, self.settings, &mut builder.input.other_holders);
        let extent = plan::extent(&plan.layout, self.settings);
        table.scan(&extent, &dump, &mut |lines_before, chunk| chunks.push(lines_before, chunk))?;
        Ok(chunks)
    }

    fn read_table(
        &mut self,
        table: &Table,
        plan: &Plan,
        source: u32,
        path: &Path,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        let chunks = self.scan(table, plan, IdnSearch::new(plan, self.settings), builder)?;
        let described = builder.source(source);
        plan.describe(self.settings, described);
        if let Some(name) = table.sheet_name() {
            let why = if self.settings.options.sheets.is_empty() {
                "it has a column of names"
            } else {
                Choice::GIVEN
            };
            described.plan.insert("sheet", Choice::new("--sheet", name, why));
            described.sheet = Some(name.to_owned());
        } else if let Table::Text(_) = table {
            let is_list = plan.layout.is_list() && plan.layout.heading < Heading::Known;
            described.format = Some(if is_list { Format::List } else { Format::Csv });
            described.encoding = Some(encoding_rs::UTF_8.name());
        }
        plan.warnings().for_each(|warning| builder.warn(source, None, &warning));
        self.row_counts.push(RowCount::new(source, path, &plan.layout, &chunks));
        builder.absorb(source, chunks)
    }
}

fn has_sure_names(plan: &Plan) -> bool {
    plan.columns.main().is_some() && !plan.may_be_contacts()
}

/// What a message calls a table, and the option that leaves it out.
fn describe(table: &Table, file: &File) -> (String, Hint) {
    match table.sheet_name() {
        Some(name) => (format!("the sheet {}", quoted(name)), Hint::naming("--ignore", name)),
        None => ("the table".to_owned(), Hint::new("--ignore", file.path.display())),
    }
}

/// The sheets that `--sheet` names, by name or by number from 1; all, if it names none.
fn chosen_sheets(sheets: Vec<Table>, wanted: &[String]) -> Result<Vec<Table>> {
    let names: Vec<String> = sheets.iter().filter_map(Table::sheet_name).map(str::to_owned).collect();
    let mut places = Vec::new();
    for given in wanted {
        let numbered = given.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
        match names.iter().position(|name| name == given).or(numbered.map(|number| number - 1)) {
            Some(place) => places.push(place),
            None => bail!(
                "--sheet {} names no sheet that has cells; those are {}",
                quoted(given),
                listing(&names)
            ),
        }
    }
    let chosen =
        sheets.into_iter().enumerate().filter(|(place, _)| wanted.is_empty() || places.contains(place));
    Ok(chosen.map(|(_, sheet)| sheet).collect())
}
