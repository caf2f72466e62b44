//! The flags that say how to read the input.

use super::one_of;
use crate::input::Source;
use crate::{Calendar, Escape, Format, HeaderLine, InputOptions, Role};

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Input")]
pub struct Args {
    /// The zone to add to relative names, and to labels that have no zone
    #[arg(long, value_name = "ZONE")]
    origin: Option<String>,
    /// The input's format, if it is not detected correctly: zone, list, csv, json, parquet, workbook, deposit, zip or tar
    #[arg(long)]
    format: Option<Format>,
    /// The encoding of text that is not UTF-8 and has no byte order mark, such as windows-1256
    #[arg(long)]
    encoding: Option<String>,
    /// How dates are written: dmy, mdy, ymd, or a pattern such as %d/%m/%Y
    #[arg(long, value_name = "FORMAT")]
    date_format: Option<String>,
    /// Say which column has a role. ROLE is domain, zone, registrant, registrar, registrar_name, created, name_servers, original_name, table, status or deleted. NAME is the column's header, its number, or none for no column. May be repeated
    #[arg(long, value_name = "ROLE=NAME", value_parser = parse_column)]
    column: Vec<(Role, String)>,
    /// The separator between cells: one character, tab, blanks or none
    #[arg(long)]
    separator: Option<String>,
    /// How a quote or a line end is escaped in a cell. Use backslash for the text formats of PostgreSQL and MySQL
    #[arg(long, default_value = "quote", value_parser = one_of!(Escape))]
    escape: Escape,
    /// Skip a column (give its header), a sheet (its name) or a file (the end of its path). May be repeated
    #[arg(long, value_name = "NAME")]
    ignore: Vec<String>,
    /// The number of the line or row that has the header, or none if there is no header
    #[arg(long, value_name = "N|none")]
    header_line: Option<HeaderLine>,
    /// A sheet to read, by name or number. For JSON, the path of an array of records. May be repeated
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
    /// The calendar of dates such as 1405/01/15: hijri, persian or gregorian
    #[arg(long, value_parser = parse_calendar)]
    calendar: Option<Calendar>,
    /// Whether names are written with the TLD first, as in example.shop for shop.example
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    reversed: Option<bool>,
    /// Follow $INCLUDE in zone files
    #[arg(long)]
    allow_include: bool,
    /// Read files instead of mapping them into memory, for files that may change during the run
    #[arg(long)]
    no_mmap: bool,
}

/// Reads a value of `--format`: a format's name, or a common other name such as `xlsx`.
impl std::str::FromStr for Format {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let name = match name {
            "tsv" => "csv",
            "escrow" => "deposit",
            "jsonl" | "ndjson" => "json",
            "excel" | "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" => "workbook",
            name => name,
        };
        Self::named(name)
            .ok_or("the formats are zone, list, csv, json, parquet, workbook, deposit, zip and tar")
    }
}

/// Reads a value of `--header-line`: a number from 1, or `none`.
impl std::str::FromStr for HeaderLine {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            _ if text == "none" => Ok(Self::None),
            Ok(line @ 1..) => Ok(Self::At(line)),
            _ => Err("give the number of a line, from 1, or none"),
        }
    }
}

/// Reads a role as `--column` takes it, with underscores or hyphens.
impl std::str::FromStr for Role {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let roles: Vec<&str> = Self::ALL.iter().map(|role| role.as_str()).collect();
        Self::named(&name.replace('-', "_")).ok_or_else(|| format!("ROLE is one of {}", roles.join(", ")))
    }
}

fn parse_calendar(name: &str) -> Result<Calendar, &'static str> {
    Calendar::named(name).ok_or("the calendars are hijri, persian and gregorian")
}

fn parse_column(text: &str) -> Result<(Role, String), String> {
    let (role, name) = text.split_once('=').unwrap_or_default();
    let role = role.parse().map_err(|roles| format!("write ROLE=NAME, where {roles}"))?;
    Ok((role, name.to_owned()))
}

impl Args {
    pub fn options(&self) -> InputOptions {
        let mut options = InputOptions::default();
        options.origin.clone_from(&self.origin);
        options.format = self.format;
        options.encoding.clone_from(&self.encoding);
        options.date_format.clone_from(&self.date_format);
        options.columns.clone_from(&self.column);
        options.escape = self.escape;
        options.ignore.clone_from(&self.ignore);
        options.separator.clone_from(&self.separator);
        options.header_line = self.header_line;
        options.sheets.clone_from(&self.sheet);
        options.calendar = self.calendar;
        options.reversed = self.reversed;
        options.no_mmap = self.no_mmap;
        options.allow_include = self.allow_include;
        options
    }
}

/// Reports which column got which role, once for all inputs that agree, and what became of each deposit.
pub fn report_columns(inputs: &[Source]) {
    Source::notes_on_deposits(inputs).for_each(|note| super::terminal::note(&note));
    let (mut reported, mut reported_ignored) = (Vec::new(), Vec::new());
    for input in inputs {
        if let Some(choice) = input.choice_of_columns().filter(|_| !reported.contains(&&input.columns)) {
            super::terminal::note(&choice);
            reported.push(&input.columns);
        }
        if !input.ignored.is_empty() && !reported_ignored.contains(&&input.ignored) {
            super::terminal::note(&format!(
                "{}: --ignore leaves out {}",
                input.path,
                input.ignored.join(", ")
            ));
            reported_ignored.push(&input.ignored);
        }
    }
}
