//! Answers two questions about a registry: could these names be registered, and which variants does it lack?
//!
//! `applications.rs` reads the names that are asked for, and `registry.rs` judges the input. `checker.rs`
//! gathers the facts about one name, `answer.rs` decides from those facts, and `replies.rs` words the result.

mod activations;
mod answer;
mod applications;
mod checker;
mod neighbours;
mod registry;
mod replies;
mod rivals;
mod tables;

pub use self::activations::Activation;
pub use self::answer::Answer;
use self::applications::Request;
pub use self::applications::{Application, Applications};
use self::registry::Caveats;
pub use self::replies::Reply;
use crate::audit::Options;
use crate::audit::partners::Sieve;
use crate::error::Result;
use crate::hint::{self, Hint};
use crate::input::{Ascii, Dataset, Frame, Input, Reader, Source};
use crate::name::{ACE_PREFIX, domain};
use crate::profile::Profile;
use crate::profile::collision::Folding;
use crate::report::summary::Outcome;
use crate::run;

/// About this many ASCII records are kept as a sample, to see which zones the input has.
const SAMPLE: u64 = 200_000;

/// What [`available`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Availability {
    /// One reply for each application, in order.
    pub replies: Vec<Reply>,
    /// Each record that could not be read, as `file:line: cause`. If there is any, no name is called
    /// available.
    pub unreadable: Vec<String>,
    /// Options that would make those records readable, the likeliest first.
    pub hints: Vec<Hint>,
    /// The files that were read, with the roles that their columns got.
    pub inputs: Vec<Source>,
    /// Warnings about the input and the profile. None of them means that a name is hidden.
    pub warnings: Vec<String>,
}

/// What [`activations()`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Activations {
    /// The variants, by primary and then by name. There are none if the input is incomplete.
    pub rows: Vec<Activation>,
    /// How many missing variants their primary's holder may not have.
    pub left_out: u64,
    /// The primaries that have more variants than are listed.
    pub cut: Vec<String>,
    /// Each record that could not be read, as `file:line: cause`.
    pub unreadable: Vec<String>,
    /// Options that would make those records readable, the likeliest first.
    pub hints: Vec<Hint>,
    /// The files that were read, with the roles that their columns got.
    pub inputs: Vec<Source>,
    /// Warnings about the input and the profile. None of them means that a name is hidden.
    pub warnings: Vec<String>,
}

/// Does what `idn-audit available` does: says for each name whether it could be added to the inputs.
///
/// Only the options `input` and `scope` are used. The names do not block each other; see [`Reply::rivals`].
///
/// ```
/// use idn_audit::{Answer, Application, Options, Profile};
///
/// let (inputs, profile) = (["sample-data/registry.csv".into()], Profile::load("icann-ar-2021")?);
/// let names = ["كتاب", "ڪتاب", "زرافة"].map(Application::new);
/// let found = idn_audit::available(&inputs, &names, &profile, &Options::default())?;
/// assert_eq!(found.replies[0].answer, Answer::Registered);
/// assert_eq!(found.replies[2].answer, Answer::Available);
/// # Ok::<(), idn_audit::Error>(())
/// ```
pub fn available(
    inputs: &[Dataset],
    applications: &[Application],
    profile: &Profile,
    options: &Options,
) -> Result<Availability> {
    let requests = applications::requests(applications, &options.input)?;
    let input = read_for(&requests, inputs, profile, options)?;
    options.input.progress.check()?;
    let ((replies, is_decided), caveats) =
        registry::consult(&input, profile, options.scope, |registry, clusters| {
            // The clusters are freed first, because the replies need the memory.
            drop(clusters);
            registry.reply(requests)
        })?;
    let (mut unreadable, hints, warnings) = in_words(caveats, &input);
    if !is_decided {
        unreadable.push("the search for a name's collisions gave up; see `profile lint`".to_owned());
    }
    Ok(Availability { replies, unreadable, hints, inputs: input.sources, warnings })
}

/// Does what `idn-audit activations` does: lists the activated variants that the inputs lack, up to
/// `limit` of one name. It leaves out those that [`available`] would not give to their primary's holder.
///
/// ```
/// use idn_audit::{Options, Profile};
///
/// let (inputs, profile) = (["sample-data/registry.csv".into()], Profile::load("icann-ar-2021")?);
/// let found = idn_audit::activations(&inputs, &profile, 100, &Options::default())?;
/// assert!(found.rows.iter().any(|variant| variant.u_label == "راديو٧"));
/// # Ok::<(), idn_audit::Error>(())
/// ```
pub fn activations(
    inputs: &[Dataset],
    profile: &Profile,
    limit: usize,
    options: &Options,
) -> Result<Activations> {
    let input = run::read(inputs, &[profile], options, None)?;
    options.input.progress.check()?;
    let (mut listings, caveats) = registry::consult(&input, profile, options.scope, |registry, clusters| {
        Ok(registry.activations(&clusters, limit))
    })?;
    let (unreadable, hints, warnings) = in_words(caveats, &input);
    listings.retain(|_| unreadable.is_empty());
    Ok(Activations {
        left_out: listings.iter().map(|listing| listing.left_out).sum(),
        cut: listings.iter().filter_map(|listing| listing.cut.clone()).collect(),
        rows: listings.into_iter().flat_map(|listing| listing.rows).collect(),
        unreadable,
        hints,
        inputs: input.sources,
        warnings,
    })
}

/// Reads the IDNs, and the ASCII names that the requests may collide with.
fn read_for(requests: &[Request], inputs: &[Dataset], profile: &Profile, options: &Options) -> Result<Input> {
    let sieve = Sieve::of_labels(
        requests.iter().flat_map(Request::readings).map(|name| domain::split(name).0),
        profile,
    );
    let options = run::input_options(options, &[profile]);
    let reader = Reader::new(inputs, &options, true);
    let keeps = |label: &[u8]| sieve.keeps(label);
    let input = reader.read(if sieve.is_empty() { Ascii::PassOver } else { Ascii::Sieve(&keeps) })?;
    let (zones, tlds) = (input.known_zones(), input.all_tlds_of_ascii_names());
    let is_open = |name: &str| {
        let zone = domain::split(name).1;
        !zones.contains(zone) || !name.starts_with(ACE_PREFIX) && !tlds.contains(domain::tld(zone))
    };
    let is_any_open = requests.iter().any(|request| request.is_bare || request.readings().any(is_open));
    if input.ledger.ascii_records == 0 || !is_any_open {
        return Ok(input);
    }
    // A zone may have only ASCII names, so a sample of them is read. If the sample misses a zone, the answer
    // for a name in that zone is `unknown`.
    let (step, identity) = (input.ledger.ascii_records.div_ceil(SAMPLE), Folding::default());
    drop(input);
    reader.read(Ascii::Sieve(&|label| {
        sieve.keeps(label) || (identity.hash_ascii(label) >> 32).is_multiple_of(step)
    }))
}

/// The unreadable records as text, the hints for them, and the warnings.
fn in_words(caveats: Caveats, input: &Input) -> (Vec<String>, Vec<Hint>, Vec<String>) {
    let records = caveats.unreadable.iter().map(|record| input.refusal(record, "").to_string());
    (
        records.collect(),
        hint::for_all(caveats.unreadable.iter().map(|record| &record.hints[..])),
        caveats.warnings,
    )
}

/// CSV without the byte order mark that a report's files have for Excel.
fn without_mark(csv: String) -> String {
    csv.trim_start_matches('\u{FEFF}').to_owned()
}

fn outcome(unreadable: &[String], is_clean: bool) -> Outcome {
    match (unreadable.is_empty(), is_clean) {
        (false, _) => Outcome::Incomplete,
        (true, true) => Outcome::Clean,
        (true, false) => Outcome::Findings,
    }
}

impl Availability {
    /// The outcome is clean only if every name is available, and none has a rival.
    pub fn outcome(&self) -> Outcome {
        let is_free = |reply: &Reply| reply.answer == Answer::Available && reply.rivals.is_empty();
        outcome(&self.unreadable, self.replies.iter().all(is_free))
    }

    /// The replies as Arrow batches.
    pub fn to_frame(&self) -> Result<Frame> {
        tables::of_replies(&self.replies).to_frame()
    }

    /// The replies as CSV with no byte order mark. No cell can become a formula in a spreadsheet.
    pub fn to_csv(&self) -> Result<String> {
        tables::to_csv(&tables::of_replies(&self.replies)).map(without_mark)
    }
}

impl Activations {
    /// The outcome is clean unless the input is incomplete or some name's rows were cut.
    pub fn outcome(&self) -> Outcome {
        outcome(&self.unreadable, self.cut.is_empty())
    }

    /// The rows as Arrow batches.
    pub fn to_frame(&self) -> Result<Frame> {
        tables::of_activations(&self.rows).to_frame()
    }

    /// The rows as CSV with no byte order mark. No cell can become a formula in a spreadsheet.
    pub fn to_csv(&self) -> Result<String> {
        tables::to_csv(&tables::of_activations(&self.rows)).map(without_mark)
    }
}
