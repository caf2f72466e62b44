//! Audits, and questions to a registry.

use std::path::PathBuf;
use std::sync::Arc;

use idn_audit::{Application, Applications, Dataset, Options, ReportTable};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::call::{Call, to_python};
use crate::options;
use crate::profile::Profile;
use crate::table::{Table, dataset};

type Borrowing<'p> = idn_audit::Audit<'p>;

self_cell::self_cell!(
    /// An audit with the profiles that it borrows.
    struct Owned {
        owner: Vec<Arc<idn_audit::Profile>>,
        #[covariant]
        dependent: Borrowing,
    }
);

#[pyclass(frozen, module = "idn_audit._native")]
pub struct Audit {
    owned: Arc<Owned>,
    threads: Option<usize>,
    /// The text of `summary.json`.
    #[pyo3(get)]
    summary: String,
    /// The outcome in a sentence, and what became of the records.
    #[pyo3(get)]
    sentences: (String, String),
    #[pyo3(get)]
    passed: bool,
}

/// The inputs and the options of one call.
struct Job {
    inputs: Vec<Dataset>,
    options: Options,
    threads: Option<usize>,
}

impl Job {
    fn new(inputs: &[Bound<'_, PyAny>], keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (options, threads) = options::from_keywords(keywords)?;
        Ok(Self { inputs: inputs.iter().map(dataset).collect::<PyResult<_>>()?, options, threads })
    }

    fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&[Dataset], &Options) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { inputs, options, threads } = self;
        Call { threads, progress: Arc::clone(&options.input.progress) }
            .run(py, move || work(&inputs, &options))
    }
}

/// A migration is from the first profile to the second.
#[pyfunction]
pub fn run_audit(
    py: Python<'_>,
    inputs: Vec<Bound<'_, PyAny>>,
    profiles: Vec<PyRef<'_, Profile>>,
    is_migration: bool,
    keywords: Bound<'_, PyDict>,
) -> PyResult<Audit> {
    let profiles = profiles.iter().map(|profile| Arc::clone(&profile.0)).collect();
    let job = Job::new(&inputs, &keywords)?;
    let threads = job.threads;
    job.run(py, move |inputs, options| {
        let owned = Owned::try_new(profiles, |profiles| match &profiles[..] {
            [from, to] if is_migration => idn_audit::Audit::migrate(inputs, from, to, options),
            profiles => idn_audit::Audit::check(inputs, profiles.iter().map(Arc::as_ref), options),
        });
        let owned = Arc::new(owned.map_err(to_python)?);
        let summary = owned.borrow_dependent().summary();
        let (sentences, passed) =
            ((summary.sentence(), summary.accounting()), summary.outcome() == idn_audit::Outcome::Clean);
        Ok(Audit { summary: summary.to_json(), sentences, passed, owned, threads })
    })
}

#[pymethods]
impl Audit {
    /// `None` if the audit has no table of this name.
    fn table(&self, py: Python<'_>, name: &str) -> PyResult<Option<Table>> {
        let (Some(table), owned) = (ReportTable::named(name), Arc::clone(&self.owned)) else {
            return Ok(None);
        };
        self.call().run(py, move || Ok(owned.borrow_dependent().table(table).map_err(to_python)?.map(Table)))
    }

    fn write(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        let (owned, call) = (Arc::clone(&self.owned), self.call());
        let progress = Arc::clone(&call.progress);
        call.run(py, move || owned.borrow_dependent().write_report_with(folder, &progress).map_err(to_python))
    }
}

impl Audit {
    fn call(&self) -> Call {
        Call { threads: self.threads, ..Call::default() }
    }
}

/// The rows, the unreadable records, the hints for those, and the warnings.
type Found = (Table, Vec<String>, Vec<String>, Vec<String>);

/// `names` is a list of them, or else a path or a frame.
#[pyfunction]
pub fn available(
    py: Python<'_>,
    inputs: Vec<Bound<'_, PyAny>>,
    names: Bound<'_, PyAny>,
    registrant: Option<String>,
    profile: PyRef<'_, Profile>,
    keywords: Bound<'_, PyDict>,
) -> PyResult<Found> {
    let typed: Option<Vec<String>> = names.is_instance_of::<PyList>().then(|| names.extract()).transpose()?;
    let list = typed.is_none().then(|| dataset(&names)).transpose()?;
    let profile = Arc::clone(&profile.0);
    Job::new(&inputs, &keywords)?.run(py, move |inputs, options| {
        let (applications, warnings) = match list {
            Some(list) => {
                let list = Applications::read(list).map_err(to_python)?;
                (list.all, list.warnings)
            }
            None => (typed.into_iter().flatten().map(Application::new).collect(), Vec::new()),
        };
        let applications: Vec<Application> =
            applications.into_iter().map(|application| application.or_by(registrant.as_deref())).collect();
        let found = idn_audit::available(inputs, &applications, &profile, options).map_err(to_python)?;
        Ok((
            Table(found.to_frame().map_err(to_python)?),
            found.unreadable,
            found.hints.iter().map(ToString::to_string).collect(),
            [warnings, found.warnings].concat(),
        ))
    })
}

/// Also how many variants are left out, and the names whose rows were cut.
#[pyfunction]
pub fn activations(
    py: Python<'_>,
    inputs: Vec<Bound<'_, PyAny>>,
    profile: PyRef<'_, Profile>,
    limit: usize,
    keywords: Bound<'_, PyDict>,
) -> PyResult<(Found, u64, Vec<String>)> {
    let profile = Arc::clone(&profile.0);
    Job::new(&inputs, &keywords)?.run(py, move |inputs, options| {
        let found = idn_audit::activations(inputs, &profile, limit, options).map_err(to_python)?;
        let hints = found.hints.iter().map(ToString::to_string).collect();
        Ok((
            (Table(found.to_frame().map_err(to_python)?), found.unreadable, hints, found.warnings),
            found.left_out,
            found.cut,
        ))
    })
}
