//! A *plan* is every choice about one table, made from its first rows and the options. It is plain data.

use super::columns::{Columns, is_true_or_false};
use super::headers::{self, is_named, meaning};
use super::layout::{Heading, InheritedHeader, Layout};
use super::name_column;
use crate::error::Result;
use crate::input::lexicon::{Kind, fold};
use crate::input::options::{Calendar, HeaderLine};
use crate::input::provenance::{Choice, Source};
use crate::input::role::Role;
use crate::input::settings::Settings;
use crate::table::{Dialect, Extent, STEP};
use crate::text::quoted;

/// How to read one table.
#[derive(Debug, Clone)]
pub struct Plan {
    pub layout: Layout,
    pub columns: Columns,
    pub constants: Vec<Constant>,
    /// The names are written from the TLD down.
    pub is_reversed: bool,
    /// The table is a sheet whose title is a word for deleted.
    pub is_of_deleted_names: bool,
    /// The one that an option or the header of the dates names.
    pub calendar: Option<Calendar>,
}

/// A value that every row has, from a folder named `key=value` or a title such as `Registrar: Acme`.
#[derive(Debug, Clone)]
pub struct Constant {
    pub key: String,
    pub value: String,
    pub role: Option<Role>,
    /// An option has given it its role.
    pub is_given: bool,
    pub is_id: bool,
    is_title: bool,
}

impl Plan {
    /// `folders` are the keys and values in the file's path.
    pub fn new(layout: Layout, folders: Vec<(String, String)>, settings: &Settings) -> Result<Self> {
        let options = settings.options;
        let columns = Columns::find(&layout, settings)?;
        if let Some(main) = columns.main() {
            let roles = Role::ALL.iter().filter_map(|&role| Some((role, *columns.of(role).first()?)));
            name_column::refuse_doubtful_header(&layout, main, roles, settings)?;
        }
        if layout.is_list() {
            name_column::refuse_names_in_text(&layout)?;
        }
        let pairs = folders
            .into_iter()
            .map(|pair| (pair, false))
            .chain(layout.holders_in_titles().map(|pair| (pair, true)));
        let constant = |((key, value), is_title): ((String, String), bool)| {
            let given =
                options.columns.iter().find(|(_, name)| fold(name) == fold(&key)).map(|&(role, _)| role);
            // A title may as well name who made the file, so only an option gives it a role.
            let by_key = meaning(&key)
                .map(|meaning| meaning.role)
                .filter(|&role| !is_title && !options.names_column_for(role));
            let role = given.or(by_key).filter(|&role| {
                role != Role::Domain && columns.of(role).is_empty() && !options.turns_off(role)
            });
            Constant { is_given: given.is_some(), is_id: headers::is_id(&key), key, value, role, is_title }
        };
        let mut constants: Vec<Constant> = pairs.map(constant).collect();
        constants.retain(|constant| !options.ignore.iter().any(|name| is_named(&constant.key, name)));
        let header_of = |role: Role| columns.of(role).first().map(|&column| layout.headers[column].as_str());
        let is_headed_reversed =
            header_of(Role::Domain).and_then(meaning).is_some_and(|own| own.kind == Kind::Reversed);
        Ok(Self {
            is_reversed: options.reversed.unwrap_or(is_headed_reversed),
            calendar: options.calendar.or(header_of(Role::Created).and_then(headers::calendar)),
            is_of_deleted_names: false,
            layout,
            columns,
            constants,
        })
    }

    /// The constant that plays this role. The folder that is nearest to the file wins.
    pub fn constant(&self, role: Role) -> Option<&Constant> {
        self.constants.iter().rfind(|constant| constant.role == Some(role))
    }

    pub fn has_role(&self, role: Role) -> bool {
        !self.columns.of(role).is_empty() || self.constant(role).is_some()
    }

    /// Whether the rows are a registry's records, and no plain list.
    pub fn has_holders(&self) -> bool {
        self.has_role(Role::Registrant) || self.has_role(Role::Registrar)
    }

    /// The roles that an option has found a column or a constant for.
    pub fn given_roles(&self) -> impl Iterator<Item = Role> {
        let of_constants =
            self.constants.iter().filter(|constant| constant.is_given).filter_map(|constant| constant.role);
        self.columns.given.iter().copied().chain(of_constants)
    }

    /// Whether the table may as well be one of contacts: its `name` has only words, and no other column has a role.
    pub fn may_be_contacts(&self) -> bool {
        let is_vague = |main: usize| {
            meaning(&self.layout.headers[main]).is_some_and(|own| own.kind == Kind::Vague)
                && !self.layout.kinds[main].is_name()
        };
        self.columns.main().is_some_and(is_vague)
            && self.layout.headers.len() > 1
            && !self.columns.given.contains(&Role::Domain)
            && ![Role::Registrant, Role::Registrar, Role::NameServers, Role::Zone]
                .iter()
                .any(|&role| self.has_role(role))
    }

    pub fn has_bare_labels(&self) -> bool {
        self.columns.of(Role::Domain).iter().all(|&column| !self.layout.kinds[column].is_whole_name())
    }

    /// A warning for each column that is headed for a role, and cannot play it.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let headers = &self.layout.headers;
        let flags = self
            .columns
            .unused(headers.len())
            .into_iter()
            .filter(|&column| is_true_or_false(&self.layout, column));
        flags.filter_map(|column| {
            let role = Some(meaning(&headers[column])?.role)
                .filter(|&role| !self.has_role(role) && !role.is_of_life_cycle())?;
            Some(format!(
                "the column {} is true or false, and cannot be read as {role}",
                quoted(&headers[column])
            ))
        })
    }

    /// The table's header, if it has one for further parts to inherit.
    pub fn header_to_inherit(&self) -> Option<InheritedHeader> {
        let Layout { dialect, headers, header_line, .. } = &self.layout;
        let name_column = self.columns.main().filter(|_| header_line.is_some() && !self.layout.is_list())?;
        Some(InheritedHeader {
            dialect: dialect.clone(),
            headers: headers.clone(),
            name_column,
            has_bare_labels: self.has_bare_labels(),
        })
    }

    /// Records each choice, for the user to check.
    pub fn describe(&self, settings: &Settings, source: &mut Source) {
        let layout = &self.layout;
        source.plan.extend(self.choices_of_form(settings));
        for &role in Role::ALL.iter().filter(|&&role| self.has_role(role)) {
            let headers: Vec<&str> =
                self.columns.of(role).iter().map(|&column| layout.headers[column].as_str()).collect();
            let value = match self.constant(role) {
                Some(Constant { is_title: true, .. }) => "(title)".to_owned(),
                Some(_) => "(folder name)".to_owned(),
                None => headers.join(" + "),
            };
            let reason = match role {
                Role::Domain => self.columns.reason,
                _ if self.given_roles().any(|given| given == role) => Choice::GIVEN,
                _ => "its header is the surest for this role",
            };
            source.plan.insert(role.as_str(), Choice::new(format!("--column {role}="), &value, reason));
            if !layout.is_list() || layout.heading >= Heading::Known || role != Role::Domain {
                source.columns.insert(role, value);
            }
        }
        if self.is_of_deleted_names {
            source.columns.insert(Role::Status, "(sheet title)".to_owned());
        }
        let header = |&column: &usize| layout.headers[column].clone();
        let unused_titles =
            self.constants.iter().filter(|own| own.is_title && own.role.is_none()).map(|own| own.key.clone());
        source.unused_columns =
            self.columns.unused(layout.headers.len()).iter().map(header).chain(unused_titles).collect();
        source.ignored.extend(self.columns.ignored.iter().map(header));
    }

    fn choices_of_form(&self, settings: &Settings) -> Vec<(&'static str, Choice)> {
        let (layout, options, mut choices) = (&self.layout, settings.options, Vec::new());
        let mut add = |key, option, value: &dyn ToString, is_given: bool, reason| {
            choices.push((
                key,
                Choice::new(option, value.to_string(), if is_given { Choice::GIVEN } else { reason }),
            ));
        };
        match &layout.dialect {
            Dialect::Text(separator) => {
                let reason = "it brings out the most names, headers and columns";
                add("separator", "--separator", separator, settings.separator.is_some(), reason);
            }
            Dialect::Records(arrays) => {
                let paths = format!("{STEP}{}", arrays.join(&format!(" + {STEP}")));
                add(
                    "sheet",
                    "--sheet",
                    &paths,
                    !options.sheets.is_empty(),
                    "the file has nothing but these records",
                );
            }
            Dialect::Fixed => {}
        }
        let reason = match layout.heading {
            Heading::Known => "it is the first row with a known header and no name",
            Heading::Unknown => "it has words where the rows below it have whole names",
            Heading::Inherited => "its rows fit the header of another part",
            _ => "no row at the top has a known header",
        };
        if layout.heading != Heading::Keys {
            let line = layout.header_line.map_or(HeaderLine::None, HeaderLine::At);
            add("header_line", "--header-line", &line, options.header_line.is_some(), reason);
        }
        let (answer, reason) =
            if self.is_reversed { ("yes", "the header says so") } else { ("no", "no header says so") };
        add("reversed", "--reversed", &answer, options.reversed.is_some(), reason);
        if let Some(calendar) = &self.calendar {
            add("calendar", "--calendar", calendar, options.calendar.is_some(), "the header names it");
        }
        if let Some(format) = &options.date_format {
            add("date_format", "--date-format", format, true, "");
        }
        choices
    }
}

/// Which rows of a table with this layout to read, and how.
pub fn extent(layout: &Layout, settings: &Settings) -> Extent {
    let (Layout { dialect, headers, first_line, .. }, options) = (layout, settings.options);
    Extent {
        dialect: dialect.clone(),
        escape: options.escape,
        keys: headers.clone(),
        first_line: *first_line,
        chunk_size: options.chunk_size,
    }
}
