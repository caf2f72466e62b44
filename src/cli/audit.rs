//! What `check` and `migrate` share: their options, and what they print.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::mpsc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::terminal::{self, BOLD, GREEN, PLAIN, RED, Terminal, YELLOW};
use super::{Exit, INPUTS, input, one_of, use_threads, zones};
use crate::report::summary::Tone;
use crate::text::{count, thousands, visible};
use crate::{Audit, Code, Error, FailOn, Options, Progress, Result, Scope, Summary};

/// How many unreadable records and warnings the terminal shows.
const FEW: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    #[arg(required = true, value_name = "INPUT", help = INPUTS)]
    inputs: Vec<PathBuf>,
    /// The folder for the report. An earlier report in it is replaced
    #[arg(short, long, value_name = "DIR", default_value = "audit-report")]
    output: PathBuf,
    /// Which labels to judge: those in the profile's scripts, every IDN, or all labels including ASCII
    #[arg(long, default_value = "script", value_parser = one_of!(Scope))]
    scope: Scope,
    /// Turn a check off, such as missing-activated-variant or unregistered-delegation/on-hold. May be repeated
    #[arg(long, value_name = "CODE[/RULE]")]
    skip: Vec<String>,

    #[command(flatten)]
    input: input::Args,

    /// An earlier report to compare with. Its findings count as known, not new. It may be the same folder as --output
    #[arg(long, value_name = "DIR", help_heading = "Periodic audits")]
    baseline: Option<PathBuf>,
    /// The audit is incomplete if more than this percentage of the baseline's IDNs is missing from the input [default: 10]
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent, help_heading = "Periodic audits")]
    max_drop: Option<f64>,
    /// Findings on names created before this date (YYYY-MM-DD) are exempt
    #[arg(long, value_name = "DATE", help_heading = "Periodic audits")]
    exempt_before: Option<String>,
    /// A CSV file or workbook that lists exempt findings, as `waive` writes it. It needs the column domain, and may have code, rule, related_domain, registrant, related_registrant, reason and expires
    #[arg(long, value_name = "FILE", help_heading = "Periodic audits")]
    waivers: Option<PathBuf>,
    /// Give exit code 1 for a known error that has been open for this many days, unless it is exempt
    #[arg(long, value_name = "DAYS", help_heading = "Periodic audits")]
    max_age: Option<u32>,
    /// Which new findings give exit code 1
    #[arg(long, value_name = "SEVERITY", default_value = "error", value_parser = one_of!(FailOn), help_heading = "Periodic audits")]
    fail_on: FailOn,

    /// Also write the tables as CSV
    #[arg(long, help_heading = "Output")]
    csv: bool,
    /// Record the SHA-256 of each input in the report
    #[arg(long, help_heading = "Output")]
    hash_inputs: bool,
    /// Print the summary as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Print only warnings and errors
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Output")]
    threads: Option<u16>,
}

fn parse_percent(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches('%').parse().map_err(|_| "give a number from 0 to 100")
}

impl Args {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.input = self.input.options();
        options.input.hash_inputs = self.hash_inputs;
        options.scope = self.scope;
        options.skip.clone_from(&self.skip);
        options.baseline.clone_from(&self.baseline);
        options.max_drop = self.max_drop;
        options.exempt_before.clone_from(&self.exempt_before);
        options.waivers.clone_from(&self.waivers);
        options.max_age = self.max_age;
        options.fail_on = self.fail_on;
        options.csv = self.csv;
        options
    }

    /// Runs `work`, which audits and writes the report, and prints the result. `show` prints what is particular to
    /// the command.
    pub fn run<'p>(
        &self,
        work: impl FnOnce(&[PathBuf], &Options, &Path) -> Result<(Audit<'p>, Summary)> + Send,
        out: &mut Terminal,
        show: impl FnOnce(&Audit, &Summary, &mut Terminal),
    ) -> Result<Exit> {
        use_threads(self.threads)?;
        let options = self.options();
        let (audit, summary) = with_progress(&options.input.progress, self.quiet, || {
            work(&self.inputs, &options, &self.output)
        })?;

        self.report_on_input(&audit, &summary);
        if self.json {
            out.json(&summary.to_json());
        } else if !self.quiet {
            show_outcome(&summary, out);
            if summary.registrations > 0 {
                show(&audit, &summary, out);
            }
            zones::show(&summary, out);
            summary.notes_on_checks().iter().for_each(|note| out.line(note));
            self.show_where(&summary, out);
        }
        out.flush();
        terminal::suggest(&summary.hints);
        // The process is about to end, and the system frees the audit's memory much sooner than dropping it would.
        std::mem::forget(audit);
        // Nothing may hide the exit code of an incomplete audit.
        if summary.complete {
            finish_printing(out, "the new report is", &self.output)?;
        }
        Ok(summary.outcome().into())
    }

    fn show_where(&self, summary: &Summary, out: &mut Terminal) {
        let page = self.output.join("report.html");
        let table = self.output.join(if summary.migration.is_some() {
            "changes.parquet"
        } else {
            "findings.parquet"
        });
        out.line("");
        out.styled(&[
            (BOLD, "Report: "),
            (PLAIN, &format!("{}; every row is in {}", page.display(), table.display())),
        ]);
    }

    fn report_on_input(&self, audit: &Audit, summary: &Summary) {
        if !self.quiet {
            input::report_columns(&summary.inputs);
        }
        summary.warnings.iter().take(6 * FEW).for_each(|warning| warn(warning));
        if summary.warnings.len() > 6 * FEW {
            terminal::warn(&format!(
                "summary.json has all {}",
                count(summary.warnings.len() as u64, "warning")
            ));
        }
        for finding in audit.findings().take(FEW).filter(|finding| finding.code == Code::UnreadableRecord) {
            let line = finding.line.map(|line| format!(":{line}")).unwrap_or_default();
            terminal::labelled(RED, "unreadable", &format!("{}{line}: {}", finding.source, finding.message));
        }
        if !summary.complete {
            terminal::labelled(
                RED,
                "incomplete",
                &format!("{}; see findings.parquet", summary.why_incomplete()),
            );
        }
    }
}

/// Ends the output of a command that has written files. If printing fails, the error says that the files are in
/// place.
pub fn finish_printing(out: &mut Terminal, subject: &str, place: &Path) -> Result<()> {
    let printed = std::mem::replace(out, Terminal::new()).finish();
    printed.map_err(|error| Error::new(format!("{subject} in place, but {error}")).in_file(place.display()))
}

/// Prints a warning. A command at its end gets a line that is neither wrapped nor given bidi marks, so that it can be
/// pasted.
fn warn(warning: &str) {
    match warning.find(" idn-audit waive ").map(|start| warning.split_at(start)) {
        Some((sentence, command)) => {
            terminal::warn(sentence);
            let _ = writeln!(anstream::stderr(), " {}", visible(command));
        }
        None => terminal::warn(warning),
    }
}

fn show_outcome(summary: &Summary, out: &mut Terminal) {
    let style = match summary.tone() {
        Tone::Pass => GREEN,
        Tone::Caution => YELLOW,
        Tone::Fail => RED,
    };
    out.styled(&[(style, &summary.sentence())]);
    out.line(&summary.accounting());
    if let Some(baseline) = &summary.baseline {
        let (known, resolved) = (thousands(summary.findings.known), thousands(baseline.resolved));
        out.line(&format!("Since the baseline of {}: {known} known, {resolved} resolved.", baseline.time));
        if baseline.resolved > 0 {
            out.line(&format!("Resolved{}.", terminal::listing(&baseline.resolution)));
        }
        let [before, now, added, missing] =
            [baseline.registrations, summary.registrations, baseline.idns.added, baseline.idns.missing]
                .map(thousands);
        out.line(&format!("Names: {before} then, {now} now; IDNs: {added} added, {missing} gone."));
    }
    if summary.findings.exempt > 0 {
        out.line(&format!("Exempt: {}.", count(summary.findings.exempt, "finding")));
    }
}

/// Runs `work`, with a progress bar if standard error is a terminal.
fn with_progress<T: Send>(progress: &Progress, quiet: bool, work: impl FnOnce() -> T + Send) -> T {
    let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
    let (running, stopped) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while !bar.is_hidden()
                && stopped.recv_timeout(Duration::from_millis(100)) == Err(mpsc::RecvTimeoutError::Timeout)
            {
                let (read, total) =
                    (progress.read.load(Ordering::Relaxed), progress.total.load(Ordering::Relaxed));
                let template = match total {
                    0 => "{spinner} reading {bytes} {bytes_per_sec}",
                    _ if read >= total => "{spinner} judging and writing {elapsed}",
                    _ => "reading {wide_bar} {bytes}/{total_bytes} {eta}",
                };
                bar.set_style(
                    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_length(total);
                bar.set_position(read);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let _running = running;
        // On one of the pool's threads, no parallel step has to wake the pool first.
        rayon::scope(|_| work())
    })
}
