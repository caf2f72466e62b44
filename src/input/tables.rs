//! Plans and reads the tables of all inputs. Some make sense only beside the others: a part without
//! a header, or a sheet of contacts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_8, WINDOWS_1256};

use super::dump::Dump;
use super::format::InputFormat;
use super::intake::Intake;
use super::net::Net;
use super::part::Parts;
use super::plan::{self, Donor, Heading, Plan, meaning};
use super::provenance::{Choice, are_parts};
use super::role::Field;
use super::settings::Settings;
use crate::error::{Result, bail};
use crate::source::{File, Signature};
use crate::table::{Separator, Table};
use crate::words::{count, quoted};

pub struct Tables<'a> {
    settings: &'a Settings<'a>,
    /// Keys whose value is the same for every input. Such a folder names the owner of the files, if anyone.
    constant_folders: Vec<String>,
    /// Each table that has a header, by its file.
    donors: Vec<(PathBuf, Donor)>,
    /// Files none of whose tables stands alone.
    waiting: Vec<Book>,
    /// By the number of rows that they promise, the tables that have fewer.
    pages: BTreeMap<u64, Vec<Page>>,
}

/// A table that may be a part of an answer.
struct Page {
    source: u32,
    rows: u64,
    /// It tells a page that is given twice.
    first_row: Option<Vec<String>>,
}

/// A file and its tables.
struct Book {
    file: File,
    source: u32,
    tables: Vec<Planned>,
}

struct Planned {
    table: Table,
    plan: Plan,
    /// The file whose header it has borrowed.
    lender: Option<PathBuf>,
}

impl Planned {
    fn stands_alone(&self) -> bool {
        let layout = &self.plan.layout;
        !self.plan.is_doubtful()
            && (layout.heading >= Heading::Known || layout.is_list() && layout.has_names())
    }
}

impl<'a> Tables<'a> {
    pub fn new<'f>(files: impl Iterator<Item = &'f File>, settings: &'a Settings) -> Self {
        let pairs: Vec<_> =
            files.flat_map(File::folder_values).collect::<BTreeSet<_>>().into_iter().collect();
        let constant = pairs.chunk_by(|one, other| one.0 == other.0).filter(|values| values.len() == 1);
        let constant_folders = constant.map(|values| values[0].0.clone()).collect();
        Self { settings, constant_folders, donors: Vec::new(), waiting: Vec::new(), pages: BTreeMap::new() }
    }

    pub fn add_file(
        &mut self,
        file: &File,
        format: InputFormat,
        source: u32,
        intake: &mut Intake,
    ) -> Result<()> {
        let signature = match format {
            InputFormat::Parquet => Signature::Parquet,
            InputFormat::Json => Signature::Json,
            InputFormat::Workbook => Signature::Zip,
            _ => Signature::Text,
        };
        let mut tables = Table::open(file, signature)?;
        let wanted = &self.settings.options.sheets;
        if format == InputFormat::Workbook && !wanted.is_empty() {
            let names: Vec<String> = tables.iter().filter_map(Table::sheet_name).map(str::to_owned).collect();
            let find = |given: &String| {
                names
                    .iter()
                    .position(|name| name == given)
                    .or(given.parse::<usize>().ok().and_then(|number| number.checked_sub(1)))
            };
            if let Some(missing) =
                wanted.iter().find(|given| find(given).is_none_or(|place| place >= names.len()))
            {
                bail!(
                    "--sheet {} names no sheet that has cells; those are {}",
                    quoted(missing),
                    plan::listing(&names)
                );
            }
            let mut places = 0..;
            tables.retain(|_| {
                places.next().is_some_and(|place| wanted.iter().any(|given| find(given) == Some(place)))
            });
        }
        self.add(file, tables, source, intake)
    }

    pub fn add(&mut self, file: &File, tables: Vec<Table>, source: u32, intake: &mut Intake) -> Result<()> {
        let mut book = Book { file: file.clone(), source, tables: Vec::new() };
        for table in tables {
            let planned = Planned { plan: self.plan(&table, file, None)?, table, lender: None };
            if !planned.plan.is_doubtful() {
                self.donors.extend(planned.plan.donor().map(|donor| (file.path.clone(), donor)));
            }
            book.tables.push(planned);
        }
        if book.tables.iter().any(Planned::stands_alone) {
            self.borrow_headers(&mut book)?;
            return self.read(book, false, intake);
        }
        self.waiting.push(book);
        Ok(())
    }

    /// Reads the files that had to wait for the others.
    pub fn finish(mut self, intake: &mut Intake) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        for book in &mut waiting {
            self.borrow_headers(book).map_err(|error| error.in_file(book.file.path.display()))?;
        }
        let has_company = intake.input.sources.iter().any(|source| source.records > 0)
            || waiting.iter().flat_map(|book| &book.tables).any(|planned| !planned.plan.is_doubtful());
        for book in waiting {
            let path = book.file.path.clone();
            self.read(book, has_company, intake).map_err(|error| error.in_file(path.display()))?;
        }
        self.warn_of_missing_pages(intake);
        Ok(())
    }

    /// Each page of an answer counts the rows of all.
    fn warn_of_missing_pages(&self, intake: &mut Intake) {
        for (&promised, pages) in &self.pages {
            let distinct: BTreeMap<_, _> = pages.iter().map(|page| (&page.first_row, page.rows)).collect();
            if distinct.values().sum::<u64>() == promised {
                continue;
            }
            for &Page { source, rows, .. } in pages {
                let warning = format!(
                    "the file counts {}, but has {rows}; unless some were taken out on purpose, export it again, or give all its pages",
                    count(promised, "row")
                );
                intake.warn(source, None, &warning);
            }
        }
    }

    fn plan(&self, table: &Table, file: &File, donor: Option<&Donor>) -> Result<Plan> {
        let settings = self.settings;
        let is_list = settings.options.forced_format() == Some(InputFormat::List);
        let separator = settings.separator.or(is_list.then_some(Separator::None));
        let sample = table.sample(separator, |samples| plan::choose(samples, donor, settings))?;
        let mut folders = file.folder_values();
        folders.retain(|(key, _)| {
            let is_owner = self.constant_folders.contains(key)
                && meaning(key).is_some_and(|meaning| meaning.role == Field::Registrant);
            !is_owner || settings.options.role_of(key).is_some()
        });
        Plan::new(&sample, donor, &folders, settings)
    }

    /// A table without a header takes that of the nearest one that it fits.
    fn borrow_headers(&self, book: &mut Book) -> Result<()> {
        let mut donors: Vec<_> = self.donors.iter().collect();
        donors.sort_by_key(|(path, _)| {
            (*path != book.file.path, !are_parts(path, &book.file.path), *path > book.file.path)
        });
        donors.dedup_by(|one, other| one.1.headers == other.1.headers);
        for planned in book.tables.iter_mut().filter(|planned| planned.plan.layout.heading < Heading::Known) {
            for (path, donor) in
                donors.iter().filter(|(_, donor)| donor.headers != planned.plan.layout.headers).take(8)
            {
                if let Some(plan) = self
                    .plan(&planned.table, &book.file, Some(donor))
                    .ok()
                    .filter(|plan| plan.layout.heading == Heading::Borrowed)
                {
                    planned.plan = plan;
                    planned.lender = Some(path.clone());
                    break;
                }
            }
        }
        Ok(())
    }

    /// A doubtful table is set aside only beside one that is not: in its workbook, or where it was found.
    fn read(&mut self, book: Book, has_company: bool, intake: &mut Intake) -> Result<()> {
        let Book { file, source, tables } = book;
        let is_sure = |planned: &Planned| {
            let is_like_a_donor =
                self.donors.iter().any(|(_, donor)| donor.headers == planned.plan.layout.headers);
            !planned.plan.is_doubtful() || is_like_a_donor && planned.plan.columns.main().is_some()
        };
        let may_set_aside = tables.iter().any(is_sure) || file.was_found && has_company;
        let is_read = |planned: &Planned| {
            if may_set_aside { is_sure(planned) } else { planned.plan.columns.main().is_some() }
        };
        let (read, aside): (Vec<Planned>, Vec<Planned>) = tables.into_iter().partition(is_read);
        if let Some(first) = aside
            .first()
            .filter(|first| read.is_empty() && !may_set_aside && !first.plan.layout.rows.is_empty())
        {
            return Err(first.plan.refusal(self.settings));
        }
        for planned in &read {
            // A row's number means nothing without its sheet.
            let path = match planned.table.sheet_name().filter(|_| read.len() > 1) {
                Some(name) => format!("{}[{name}]", file.path.display()).into(),
                None => file.path.clone(),
            };
            let own = if read.len() > 1 { intake.add_source(&path) } else { source };
            intake.source(own).format = intake.source(source).format;
            self.read_table(planned, own, &path, intake).map_err(|error| error.in_file(path.display()))?;
        }
        for Planned { table, plan, .. } in &aside {
            let name = table
                .sheet_name()
                .map_or("the table".to_owned(), |name| format!("the sheet {}", quoted(name)));
            let (parts, _) = self.scan(table, plan, Net::aside(plan, self.settings, &name), intake)?;
            intake.absorb(source, parts)?;
            intake.warn(source, None, &format!("{name} has no column that is plainly domain names, and is not read; if it has, give --column domain=NAME"));
        }
        if read.len() == 1 && intake.source(source).records == 0 && !file.was_found {
            intake.warn(source, None, "the file has no records");
        }
        intake.measure(source, &file)
    }

    fn scan(
        &self,
        table: &Table,
        plan: &Plan,
        net: Net,
        intake: &mut Intake,
    ) -> Result<(Parts, Option<&'static encoding_rs::Encoding>)> {
        let mut parts = Parts::default();
        parts.push(0, net.top());
        let dump = Dump::new(plan, net, self.settings, &mut intake.input.rivals);
        let extent = plan.extent(self.settings.options.chunk_size);
        let encoding =
            table.scan(&extent, &dump, &mut |lines_before, part| parts.push(lines_before, part))?;
        Ok((parts, encoding))
    }

    fn read_table(&mut self, planned: &Planned, source: u32, path: &Path, intake: &mut Intake) -> Result<()> {
        let Planned { table, plan, lender } = planned;
        let (parts, encoding) = self.scan(table, plan, Net::new(plan, self.settings), intake)?;
        let described = intake.source(source);
        plan.describe(self.settings, described);
        described.unused_columns.extend(parts.counts.holder_keys.iter().cloned());
        if let Some(name) = table.sheet_name() {
            let why = if self.settings.options.sheets.is_empty() {
                "it has a column of names"
            } else {
                Choice::GIVEN
            };
            described.plan.insert("sheet", Choice::new("--sheet", name, why));
            described.sheet = Some(name.to_owned());
        } else if let Table::Text(_) = table {
            described.encoding = Some(encoding.unwrap_or(UTF_8).name());
            if let Some(guessed) = encoding {
                let choice =
                    Choice::new("--encoding", guessed.name(), "most of its bytes beyond ASCII fit it");
                described.plan.insert("encoding", choice);
            }
            described.format = Some(if plan.layout.is_list() && plan.layout.heading < Heading::Known {
                InputFormat::List
            } else {
                InputFormat::Csv
            });
        }
        let faults: usize = parts.with_rows.iter().map(|part| part.unreadable.len()).sum();
        let (promised, found) = (parts.counts.promised_rows, parts.counts.records + faults as u64);
        let mut warnings = plan.warnings();
        if promised > found {
            let first_row = plan.layout.rows.first().map(|row| row.cells.clone());
            self.pages.entry(promised).or_default().push(Page { source, rows: found, first_row });
        }
        if encoding == Some(WINDOWS_1256) {
            warnings.push("this is not UTF-8, and is taken for windows-1256. If it is in another encoding, its names are misread; give --encoding. If not, names with FARSI YEH or Arabic digits were changed on export; export as UTF-8".to_owned());
        }
        if let Some(lender) = lender.as_ref().filter(|lender| !are_parts(lender, path)) {
            warnings.push(format!(
                "the table has no header, and is read with that of {}; if its columns are others, give it its own",
                quoted(&lender.display().to_string())
            ));
        }
        for warning in warnings {
            intake.warn(source, None, &warning);
        }
        intake.absorb(source, parts)
    }
}
