//! Dates of creation that only their whole column can settle: the order of day and month, and the calendar.

use super::doubts::{Doubt, Tally};
use super::options::Calendar;
use super::provenance::Choice;
use super::registrations::Batch;
use super::settings::Settings;
use super::value::date::{self, DAY, Reading, SECOND};
use crate::error::{Error, Result};
use crate::words::count;

/// 1985-01-01. No name is older, so an earlier date is a placeholder.
const OLDEST: i64 = 5479 * DAY;

/// One row's date.
#[derive(Default)]
pub struct Dated {
    pub created: Option<i64>,
    /// The question that is open, and the date for each answer.
    open: Option<(Question, [Option<i64>; 2])>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    /// Day first, or month first.
    Order,
    /// Hijri, or Persian.
    Calendar,
}

/// What the dates of some rows say to one question.
#[derive(Default)]
struct Votes {
    only: [Tally; 2],
    either: Tally,
}

#[derive(Default)]
pub struct Dates {
    votes: [Votes; 2],
    /// The rows of a batch that wait for an answer.
    waiting: Vec<(usize, Question, [Option<i64>; 2])>,
}

/// The answers of a whole column.
#[derive(Default)]
pub struct Settled {
    answers: [Option<usize>; 2],
    pub choices: Vec<(&'static str, Choice)>,
    pub warning: Option<(u64, String)>,
}

impl Dates {
    /// `instant` comes from a column that has a date type. An error leaves the date unknown.
    #[inline]
    pub fn read(
        &mut self,
        text: &str,
        instant: Option<i64>,
        calendar: Option<Calendar>,
        line: u64,
        settings: &Settings,
    ) -> Result<Dated, (Doubt, String)> {
        let reading = match instant {
            Some(instant) => Some(Reading::Certain(instant)).filter(|_| date::is_plausible(instant)),
            None if text.is_empty() => return Ok(Dated::default()),
            // Its century would be taken for one of ours.
            None if calendar.is_some_and(|named| named != Calendar::Gregorian)
                && !date::has_whole_year(text) =>
            {
                None
            }
            None => date::parse(text, settings.options.date_format.as_deref()),
        };
        let doubt = |doubt| Err((doubt, instant.map_or_else(|| text.to_owned(), date::to_iso)));
        let (question, readings) = match (reading, calendar) {
            (Some(Reading::Certain(instant)), _)
            | (Some(Reading::ByCalendar { hijri: Some(instant), .. }), Some(Calendar::Hijri))
            | (Some(Reading::ByCalendar { persian: Some(instant), .. }), Some(Calendar::Persian)) => {
                return if instant < OLDEST {
                    doubt(Doubt::OldDate)
                } else {
                    Ok(Dated { created: Some(instant), open: None })
                };
            }
            (Some(Reading::ByOrder { day_first, month_first }), _) => {
                (Question::Order, [day_first, month_first])
            }
            (Some(Reading::ByCalendar { hijri, persian }), None) => {
                let tomorrow = chrono::Utc::now().timestamp() * SECOND + DAY;
                (
                    Question::Calendar,
                    [hijri, persian].map(|reading| reading.filter(|&instant| instant < tomorrow)),
                )
            }
            _ => return doubt(Doubt::BadDate),
        };
        let readings = readings.map(|reading| reading.filter(|&instant| instant >= OLDEST));
        let votes = &mut self.votes[question as usize];
        match readings {
            [None, None] => return doubt(Doubt::OldDate),
            [Some(one), Some(other)] if one == other => {}
            [Some(_), Some(_)] => votes.either.add(line, text),
            [first, _] => votes.only[usize::from(first.is_none())].add(line, text),
        }
        let is_open = question == Question::Calendar
            || readings[0] != readings[1] && readings.iter().all(Option::is_some);
        Ok(Dated { created: readings[0].or(readings[1]), open: is_open.then_some((question, readings)) })
    }

    /// The row with this number has that date.
    #[inline]
    pub fn note(&mut self, row: usize, dated: &Dated) {
        if let Some((question, readings)) = dated.open {
            self.waiting.push((row, question, readings));
        }
    }

    /// Adds the votes of rows whose lines count from `lines_before`.
    pub fn append(&mut self, later: &Self, lines_before: u64) {
        for (own, later) in self.votes.iter_mut().zip(&later.votes) {
            own.either.append(&later.either, lines_before);
            for (own, later) in own.only.iter_mut().zip(&later.only) {
                own.append(later, lines_before);
            }
        }
    }

    /// Decides from the votes of a whole column.
    pub fn settle(&self) -> Result<Settled> {
        let mut settled = Settled::default();
        let refuse = |line, why: String| {
            Err(Error::new(format!("{why}; give --date-format dmy or --date-format mdy")).at_line(line))
        };
        let Votes { only: [day_first, month_first], either } = &self.votes[Question::Order as usize];
        match (&day_first.first, &month_first.first, &either.first) {
            (Some((line, one)), Some((other_line, other)), _) => {
                return refuse(
                    *line,
                    format!("the date {one} has its day first, but {other} in line {other_line} its month"),
                );
            }
            (None, None, Some((line, date))) => {
                return refuse(
                    *line,
                    format!("the date {date} could have its day or its month first, and no other date tells"),
                );
            }
            _ => {}
        }
        let questions = [
            ("date_format", "--date-format", ["dmy", "mdy"]),
            ("calendar", "--calendar", ["hijri", "persian"]),
        ];
        for ((votes, answer), (key, option, names)) in
            self.votes.iter().zip(&mut settled.answers).zip(questions)
        {
            let mut witnesses =
                (0..2).filter_map(|number| Some((number, votes.only[number].first.as_ref()?)));
            if let (Some((number, (_, date))), None) = (witnesses.next(), witnesses.next()) {
                *answer = Some(number);
                settled.choices.push((
                    key,
                    Choice::new(option, names[number], format!("the date {date} can be read only so")),
                ));
            }
        }
        let Votes { only: [hijri, persian], either } = &self.votes[Question::Calendar as usize];
        let first = [hijri, persian, either].into_iter().filter_map(|tally| tally.first.as_ref()).min();
        if let Some((line, date)) = first.filter(|_| settled.answers[Question::Calendar as usize].is_none()) {
            let rows = count(hijri.times + persian.times + either.times, "row");
            let text = format!(
                "dates such as {date} may be Hijri or Persian, and count as unknown ({rows}); give --calendar"
            );
            settled.warning = Some((*line, text));
        }
        Ok(settled)
    }

    pub fn apply(&self, settled: &Settled, batch: &mut Batch) {
        for &(row, question, readings) in &self.waiting {
            batch.set_created(row, settled.answers[question as usize].and_then(|answer| readings[answer]));
        }
    }
}
