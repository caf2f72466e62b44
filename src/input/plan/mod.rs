//! Every guess about a table, made from a sample of its cells and the options. A plan is plain data.

mod columns;
mod contents;
mod cut;
mod headers;
mod layout;
mod looks;

use std::collections::BTreeMap;

pub use self::columns::{Columns, Evidence, listing};
pub use self::cut::choose;
pub use self::headers::{leads_apart, meaning, mentions_holder};
pub use self::layout::{Donor, Heading, Layout};
pub use self::looks::{Direction, Look};
use super::leftovers::is_break;
use super::lexicon::Kind;
use super::options::{Calendar, HeaderLine};
use super::provenance::{Choice, Source};
use super::role::Field;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::table::{Cut, Extent, STEP, Sample};
use crate::words::quoted;

/// How to read one table.
#[derive(Debug, Clone)]
pub struct Plan {
    pub layout: Layout,
    pub columns: Columns,
    pub direction: Direction,
    /// The one that an option or the header of the dates names.
    pub calendar: Option<Calendar>,
    /// Values that the folders above the file, or its titles, give to every row.
    pub from_folders: BTreeMap<Field, String>,
    /// Where JSON has a key for each row, and so no column of names, a header that shows it.
    keyed_row: Option<String>,
}

fn is_named(key: &str, settings: &Settings) -> bool {
    settings.options.role_of(key).is_some()
}

impl Plan {
    /// `folders` are the keys and values in the file's path.
    pub fn new(
        sample: &Sample,
        donor: Option<&Donor>,
        folders: &[(String, String)],
        settings: &Settings,
    ) -> Result<Self> {
        let layout = Layout::find(sample, donor, settings)?;
        // A title may as well name who made the file, so only an option gives it a role.
        let titles = layout.holders_above().filter(|(key, _)| is_named(key, settings));
        let folders: Vec<_> = folders.iter().cloned().chain(titles).collect();
        let columns = Columns::find(&layout, &folders, settings);
        let keyed_row = cut::keyed_row(&layout, columns.as_ref().ok()).cloned();
        let columns = if keyed_row.is_some() { Columns::default() } else { columns? };
        let direction = match (settings.options.reversed, columns.main()) {
            (Some(true), _) => Direction::Reversed,
            (Some(false), _) | (_, None) => Direction::Usual,
            (_, Some(main))
                if meaning(&layout.headers[main]).is_some_and(|own| own.kind == Kind::Reversed) =>
            {
                Direction::Reversed
            }
            // Reversed names are outside the origin, and so unreadable.
            _ if settings.origin.is_some() => Direction::Usual,
            (_, Some(main)) => Direction::of(&contents::names(&layout, main)),
        };
        let by_header =
            columns.of(Field::Created).first().and_then(|&column| headers::calendar(&layout.headers[column]));
        let mut from_folders = BTreeMap::new();
        for (key, value) in &folders {
            let is_open = |role: &Field| settings.options.column_for(*role).is_none();
            let given = settings.options.role_of(key);
            let role = given.or_else(|| meaning(key).map(|meaning| meaning.role).filter(is_open));
            if let Some(role) = role.filter(|&role| role != Field::Domain && columns.of(role).is_empty()) {
                from_folders.insert(role, value.clone());
            }
        }
        Ok(Self {
            layout,
            columns,
            direction,
            calendar: settings.options.calendar.or(by_header),
            from_folders,
            keyed_row,
        })
    }

    /// Whether it may as well be a table of something else, such as contacts with their `name`.
    pub fn is_doubtful(&self) -> bool {
        let has_roles = [Field::Registrant, Field::Registrar, Field::NameServers, Field::Zone]
            .iter()
            .any(|&role| !self.columns.of(role).is_empty());
        let is_sure = match self.columns.evidence {
            _ if self.layout.is_list() || self.layout.heading == Heading::Borrowed => true,
            Evidence::OnlyColumn => false,
            Evidence::LoneWords => self.layout.headers.len() == 1 && self.layout.rows.len() > 1,
            Evidence::HeaderAlone => {
                self.layout.cut != Cut::Fixed || self.layout.heading == Heading::Keys || has_roles
            }
            Evidence::VagueWords => has_roles || self.layout.headers.len() == 1,
            _ => true,
        };
        self.columns.main().is_none() || !is_sure
    }

    pub fn has_bare_labels(&self) -> bool {
        self.columns.main().is_some_and(|main| !matches!(self.layout.looks[main], Look::Name | Look::Server))
    }

    /// The refusal of a table that has no column of names.
    pub fn refusal(&self, settings: &Settings) -> Error {
        if let Some(header) = &self.keyed_row {
            return Error::new(format!(
                "each row has a key of its own, as in {}; export a list with one object for each name, as pandas does with orient=\"records\"",
                quoted(header)
            ));
        }
        let listing = columns::listing(&self.layout.headers);
        let given = settings.options.column_for(Field::Domain);
        if given.is_none()
            && !self.layout.looks.iter().any(|look| look.may_be_name())
            && let Err(refusal) = contents::refuse_names_in_text(&self.layout, is_break)
        {
            return refusal;
        }
        Error::new(match given {
            Some(name) => format!("--column domain={name} names no column; the columns are {listing}"),
            None => format!(
                "no column is plainly the domain names; the columns are {listing}. Name it with --column domain=NAME, or by its number"
            ),
        })
    }

    /// What the user should know before any row is read.
    pub fn warnings(&self) -> Vec<String> {
        let Layout { headers, looks, .. } = &self.layout;
        let is_sure =
            |&&column: &&usize| meaning(&headers[column]).is_some_and(|own| own.kind == Kind::Domain);
        let twins = self
            .columns
            .other_names
            .iter()
            .filter(is_sure)
            .filter(|&&column| looks[column] == Look::Name && self.columns.evidence != Evidence::Given);
        let twins = twins.take(1).map(|&column| {
            format!(
                "the column {} has names too, and is not read; give each name a row of its own",
                quoted(&headers[column])
            )
        });
        let is_flag = |&column: &usize| looks[column] == Look::Flag;
        let flags = self.columns.unused(headers.len()).filter(is_flag).filter_map(|column| {
            let role = meaning(&headers[column])
                .map(|meaning| meaning.role)
                .filter(|&role| role != Field::Domain && self.columns.of(role).is_empty())?;
            Some(format!(
                "the column {} is true or false, and cannot be read as {role}",
                quoted(&headers[column])
            ))
        });
        twins.chain(flags).collect()
    }

    /// Its header, if it has one to lend.
    pub fn donor(&self) -> Option<Donor> {
        let Layout { cut, heading, headers, .. } = &self.layout;
        let name_column = self
            .columns
            .main()
            .filter(|_| !matches!(heading, Heading::None | Heading::Borrowed) && !self.layout.is_list())?;
        Some(Donor {
            cut: cut.clone(),
            headers: headers.clone(),
            name_column,
            has_bare_labels: self.has_bare_labels(),
        })
    }

    pub fn extent(&self, chunk_size: Option<usize>) -> Extent {
        let Layout { cut, headers, first_line, .. } = &self.layout;
        Extent { cut: cut.clone(), keys: headers.clone(), first_line: *first_line, chunk_size }
    }

    /// Records each choice, for the user to check.
    pub fn describe(&self, settings: &Settings, source: &mut Source) {
        let (layout, options) = (&self.layout, settings.options);
        let why = |is_given: bool, reason: &'static str| if is_given { Choice::GIVEN } else { reason };
        let mut note = |key, choice| _ = source.plan.insert(key, choice);
        match &layout.cut {
            Cut::Text(separator) => {
                let reason =
                    why(settings.separator.is_some(), "it brings out the most names, headers and columns");
                note("separator", Choice::new("--separator", separator, reason));
            }
            Cut::Records(lists) => {
                let reason = why(!options.sheets.is_empty(), "each record of this list has one name");
                let paths = format!("{STEP}{}", lists.join(&format!(" + {STEP}")));
                note("sheet", Choice::new("--sheet", paths, reason));
            }
            Cut::Fixed => {}
        }
        let reason = match layout.heading {
            Heading::Known => "it has usual headers, and names stand below it",
            Heading::Unknown => "it has no name, and names stand below it",
            Heading::Borrowed => "its rows fit the header of another input",
            _ => why(options.header_line.is_some(), "no row is unlike the rest"),
        };
        if layout.heading != Heading::Keys {
            let line = layout.header_line.map_or(HeaderLine::None, HeaderLine::At);
            note("header_line", Choice::new("--header-line", line, reason));
        }
        let reason = match self.direction {
            Direction::Usual | Direction::Unclear => "no TLDs stand in front",
            Direction::Reversed => "the header says so",
            Direction::SeemsReversed => "the TLDs stand in front",
        };
        let is_reversed = if self.direction.is_reversed() { "yes" } else { "no" };
        note("reversed", Choice::new("--reversed", is_reversed, why(options.reversed.is_some(), reason)));

        if let Some(calendar) = self.calendar {
            note(
                "calendar",
                Choice::new("--calendar", calendar, why(options.calendar.is_some(), "the header names it")),
            );
        }
        if let Some(format) = &options.date_format {
            note("date_format", Choice::new("--date-format", format, Choice::GIVEN));
        }

        let mut described = self.columns.described(&layout.headers);
        described.extend(self.from_folders.iter().map(|(&role, value)| {
            let is_title = layout.holders_above().any(|(key, own)| own == *value && is_named(&key, settings));
            (role, if is_title { "(title)" } else { "(folder name)" }.to_owned())
        }));
        for (&role, headers) in &described {
            let reason = match role {
                Field::Domain => self.columns.evidence.reason(),
                _ if options.column_for(role).is_some() => Choice::GIVEN,
                _ if layout.heading == Heading::None => "its values look so",
                _ => "its header is the surest for this role",
            };
            note(role.as_str(), Choice::new(format!("--column {role}="), headers, reason));
        }
        if !layout.is_list() || layout.heading >= Heading::Known {
            source.columns = described;
        }
        let unused = self.columns.unused(layout.headers.len()).map(|column| &layout.headers[column]);
        let titles = layout.holders_above().map(|(key, _)| key).filter(|key| !is_named(key, settings));
        source.unused_columns = unused.filter(|header| !header.is_empty()).cloned().chain(titles).collect();
    }
}
