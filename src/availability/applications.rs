//! Reads *applications*: the names that somebody asks for, as they are typed or listed. A *request* is an
//! application in the normal form that registrations have.

use crate::error::{Error, ErrorKind, Result};
use crate::input::value::holder::{self, known};
use crate::input::value::name::{self, Located, Naming};
use crate::input::{Ascii, Dataset, Flags, InputOptions, Reader, Registration, Role, Settings, Source};
use crate::name::ACE_PREFIX;
use crate::name::domain::{self, ROOT};
use crate::text::given;

/// A name that somebody asks for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Application {
    /// A whole name or a bare label, in either form.
    pub name: String,
    /// The applicant. Under `same_holder = "registrar"` this value is used if `registrar` is not known.
    pub registrant: Option<String>,
    /// The applicant's registrar. It decides the answer only under `same_holder = "registrar"`; otherwise it
    /// only changes the message.
    pub registrar: Option<String>,
    /// The id of the policy's table that the name is to be registered under.
    pub table: Option<String>,
}

impl Application {
    /// An application with no applicant and no table.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Sets the applicant, unless the application already has one.
    pub fn or_by(self, registrant: Option<&str>) -> Self {
        Self { registrant: self.registrant.or(registrant.map(str::to_owned)), ..self }
    }
}

/// The options of a run describe the registry's input, so they cannot mend a list of applications.
const REMEDY: &str = "No option applies to a list of applications: save it as CSV in UTF-8, with a header such as domain,registrant";

/// What a list of applications holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Applications {
    /// One application for each row, in order.
    pub all: Vec<Application>,
    /// The files that were read, with the roles that their columns got.
    pub inputs: Vec<Source>,
    /// The warnings from reading the list.
    pub warnings: Vec<String>,
}

impl Applications {
    /// Reads a list or a dump. A row that cannot be read is an error, and so is a title that may be a name.
    pub fn read(list: Dataset) -> Result<Self> {
        let options = InputOptions::default();
        let input = Reader::new(&[list], &options, false).of_applications().read(Ascii::Keep);
        let input = input.map_err(without_options)?;
        if !input.unreadable.is_empty() {
            return Err(without_options(input.first_unreadable("")).of_kind(ErrorKind::Input));
        }
        let rows = input.rows.iter().flat_map(|batch| batch.iter());
        let mut rows: Vec<Registration> =
            rows.filter(|row| !row.flags.contains(Flags::OTHER_LEVEL)).collect();
        rows.sort_by_key(|row| (row.source, row.line));
        let application = |row: Registration| Application {
            name: row.domain.to_owned(),
            registrant: given(row.registrant).map(str::to_owned),
            registrar: given(row.registrar).map(str::to_owned),
            table: given(row.table).map(str::to_owned),
        };
        let warnings = input.warnings.iter().map(|warning| with_remedy(warning));
        Ok(Self {
            all: rows.into_iter().map(application).collect(),
            warnings: warnings.chain(input.sources.iter().filter_map(missed_applicant)).collect(),
            inputs: input.sources.clone(),
        })
    }
}

/// Rewords a refusal of the list so that it says what to do instead of giving an option.
fn without_options(refusal: Error) -> Error {
    match refusal.hints() {
        [] => refusal.with_cause(with_remedy),
        _ => refusal.with_cause(|cause| format!("{cause}. {REMEDY}")).with_hints([]),
    }
}

/// Adds the remedy to a message that names an option.
fn with_remedy(message: &str) -> String {
    if message.contains(" --") { format!("{message}. {REMEDY}") } else { message.to_owned() }
}

fn missed_applicant(source: &Source) -> Option<String> {
    let has_applicant = source.columns.contains_key(&Role::Registrant);
    (!has_applicant && !source.unused_columns.is_empty()).then(|| {
        let (path, columns) = (&source.path, source.list_unused_columns());
        format!(
            "{path}: these columns got no role: {columns}; if one names the applicant, head it registrant"
        )
    })
}

/// An application in the form that registrations have. Text that is not known is empty.
pub struct Request {
    /// The whole name, or only a label if `is_bare` is set.
    pub domain: String,
    pub is_bare: bool,
    /// The whole ASCII name as typed, if `domain` is only its last labels. The typed name's zone may be one
    /// of the registry's.
    pub whole: Option<String>,
    pub registrant: String,
    pub registrar: String,
    pub table: String,
}

impl Request {
    /// The names that the request may stand for.
    pub fn readings(&self) -> impl Iterator<Item = &str> {
        [&self.domain].into_iter().chain(&self.whole).map(String::as_str)
    }
}

/// Reads each name as a list's row would be, in `--origin` if there is one.
pub fn requests(applications: &[Application], options: &InputOptions) -> Result<Vec<Request>> {
    let in_origin = Settings::new(options, Ascii::Keep)?;
    let anywhere = Settings { origin: None, ..in_origin.clone() };
    let holder = |typed: &Option<String>| {
        holder::read(typed.as_deref().unwrap_or_default()).unwrap_or_default().into_owned()
    };
    let request = |application: &Application| {
        let typed = &application.name;
        let domain = locate(typed, &in_origin).or_else(|_| locate(typed, &anywhere)).or_else(|cause| {
            // ASCII text that is no valid name is not refused, because it gets an answer of its own.
            domain::normalise(typed)
                .ok()
                .filter(|name| typed.is_ascii() && name != ROOT)
                .ok_or_else(|| Error::new(cause))
        })?;
        let is_bare = !domain.contains('.') && !domain::trim(typed).ends_with('.');
        let origin = in_origin.origin.as_deref().filter(|_| is_bare);
        let is_longer =
            |whole: &String| !domain.starts_with(ACE_PREFIX) && domain::part_under(whole, &domain).is_some();
        Ok(Request {
            whole: locate(typed, &anywhere).ok().filter(is_longer),
            is_bare: is_bare && origin.is_none(),
            domain: origin.map(|origin| domain::join(&domain, origin)).unwrap_or(domain),
            registrant: holder(&application.registrant),
            registrar: holder(&application.registrar),
            table: known(application.table.as_deref().unwrap_or_default()).to_owned(),
        })
    };
    applications.iter().map(request).collect()
}

fn locate(typed: &str, settings: &Settings) -> Result<String, String> {
    match name::locate(typed, "", Naming::Loose, &mut String::new(), settings).map_err(|cause| cause.text)? {
        Located::Idn { domain, .. } | Located::Ascii { domain, .. } => Ok(domain.to_owned()),
        Located::Unwanted | Located::Skipped(_) => Err("the name is the zone's own".to_owned()),
    }
}
