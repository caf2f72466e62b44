//! Dates of creation that only their whole column can settle: the order of day, month and year, and the calendar.
//!
//! Such a date has several *readings*. A reading is ruled out for the column if some date does not exist under
//! it. It is also ruled out if it puts a date before 1985 or after today, as long as another reading is left.

use std::ops::Range;

use super::date::{self, OLDEST, ORDERS, Reading};
use crate::error::{Error, Result};
use crate::hint::Hint;
use crate::input::options::Calendar;
use crate::input::provenance::Choice;
use crate::input::registrations::Batch;
use crate::input::settings::Settings;
use crate::input::warnings::{Tally, Warning};
use crate::text::count;

const CALENDARS: [&str; 2] = ["hijri", "persian"];

/// A date under each order or each calendar.
type Readings = [Option<i64>; ORDERS.len()];

/// One row's date.
#[derive(Default)]
pub struct Dated {
    pub created: Option<i64>,
    /// The question that is open, and the date for each answer.
    open: Option<(Question, Readings)>,
}

#[derive(Clone, Copy)]
enum Question {
    Order,
    Calendar,
}

/// What the dates of some rows say of one reading.
#[derive(Default)]
struct Objections {
    /// The dates that do not exist under it.
    impossible: Tally,
    /// The dates that it puts before 1985 or after today, though another reading does not.
    out_of_range: Tally,
    /// The dates that mean something else under the next reading, counted round.
    unlike_next: Tally,
}

#[derive(Default)]
pub struct Dates {
    objections: [[Objections; ORDERS.len()]; 2],
    /// The dates that leave their calendar open.
    without_calendar: Tally,
    /// The rows of a batch that wait for an answer.
    waiting: Vec<(usize, Question, Readings)>,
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
    ) -> Result<Dated, (Warning, String)> {
        let reading = match instant {
            Some(instant) => Some(Reading::Certain(instant)).filter(|_| date::is_plausible(instant)),
            None if text.is_empty() => return Ok(Dated::default()),
            // A two-digit Hijri year such as 34 would be read as 1934 or 2034, so the date is unknown.
            None if calendar.is_some_and(|named| named != Calendar::Gregorian)
                && !date::has_whole_year(text) =>
            {
                None
            }
            None => date::parse(text, settings.options.date_format.as_deref()),
        };
        let range = OLDEST..settings.tomorrow;
        let unknown = |warning| Err((warning, instant.map_or_else(|| text.to_owned(), crate::date::to_iso)));
        let (question, readings) = match (reading, calendar) {
            (Some(Reading::Certain(instant)), _)
            | (Some(Reading::ByCalendar { hijri: Some(instant), .. }), Some(Calendar::Hijri))
            | (Some(Reading::ByCalendar { persian: Some(instant), .. }), Some(Calendar::Persian)) => {
                return match instant {
                    ..OLDEST => unknown(Warning::OldDate),
                    _ if instant >= range.end => unknown(Warning::FutureDate),
                    _ => Ok(Dated { created: Some(instant), open: None }),
                };
            }
            (Some(Reading::ByOrder { day_first, month_first, year_first }), _) => {
                (Question::Order, [day_first, month_first, year_first])
            }
            (Some(Reading::ByCalendar { hijri, persian }), None) => {
                (Question::Calendar, [hijri, persian, None])
            }
            _ => return unknown(Warning::BadDate),
        };
        let in_range = readings.map(|reading| reading.filter(|instant| range.contains(instant)));
        if in_range.iter().all(Option::is_none) {
            let is_old = readings.iter().flatten().all(|&instant| instant < OLDEST);
            return unknown(if is_old { Warning::OldDate } else { Warning::FutureDate });
        }
        self.object(question, readings, &range, line, text);
        Ok(Dated { created: None, open: Some((question, in_range)) })
    }

    fn object(&mut self, question: Question, readings: Readings, range: &Range<i64>, line: u64, text: &str) {
        if let Question::Calendar = question {
            self.without_calendar.add(line, text);
        }
        for (number, objections) in self.objections[question as usize].iter_mut().enumerate() {
            match readings[number] {
                None => objections.impossible.add(line, text),
                Some(instant) if !range.contains(&instant) => objections.out_of_range.add(line, text),
                Some(_) => {}
            }
            if readings[number] != readings[(number + 1) % readings.len()] {
                objections.unlike_next.add(line, text);
            }
        }
    }

    /// The row with this number has that date.
    #[inline]
    pub fn note(&mut self, row: usize, dated: &Dated) {
        if let Some((question, readings)) = dated.open {
            self.waiting.push((row, question, readings));
        }
    }

    /// Adds the objections of rows whose lines count from `lines_before`.
    pub fn append(&mut self, later: &Self, lines_before: u64) {
        self.without_calendar.append(&later.without_calendar, lines_before);
        for (own, later) in self.objections.iter_mut().flatten().zip(later.objections.iter().flatten()) {
            own.impossible.append(&later.impossible, lines_before);
            own.out_of_range.append(&later.out_of_range, lines_before);
            own.unlike_next.append(&later.unlike_next, lines_before);
        }
    }

    /// The readings that the column has not ruled out.
    fn left(&self, question: Question) -> Vec<usize> {
        let objections = &self.objections[question as usize];
        let possible = (0..objections.len()).filter(|&reading| objections[reading].impossible.times == 0);
        let in_range: Vec<usize> =
            possible.clone().filter(|&reading| objections[reading].out_of_range.times == 0).collect();
        if in_range.is_empty() { possible.collect() } else { in_range }
    }

    /// Decides from the objections of a whole column.
    pub fn settle(&self) -> Result<Settled> {
        let mut settled = Settled::default();
        let why = "no other reading fits all dates of the column";
        let orders = self.left(Question::Order);
        self.refuse_open_order(&orders)?;
        settled.answers[Question::Order as usize] = orders.first().copied();
        if let [only] = orders[..] {
            settled.choices.push(("date_format", Choice::new("--date-format", ORDERS[only], why)));
        }
        match (&self.left(Question::Calendar)[..], &self.without_calendar.first) {
            (_, None) => {}
            (&[only], _) => {
                settled.answers[Question::Calendar as usize] = Some(only);
                settled.choices.push(("calendar", Choice::new("--calendar", CALENDARS[only], why)));
            }
            (_, Some((line, date))) => {
                let rows = count(self.without_calendar.times, "row");
                let text = format!(
                    "dates such as {date} may be Hijri or Persian, and count as unknown ({rows}); give --calendar"
                );
                settled.warning = Some((*line, text));
            }
        }
        Ok(settled)
    }

    /// Refuses a column that fits no order, or several under which some date differs.
    fn refuse_open_order(&self, left: &[usize]) -> Result<()> {
        let objections = &self.objections[Question::Order as usize];
        let refuse = |line: u64, why: String, orders: &[usize]| {
            let hints = orders.iter().map(|&order| Hint::new("--date-format", ORDERS[order]));
            Err(Error::new(format!("{why}; give the order with --date-format"))
                .at_line(line)
                .with_hints(hints))
        };
        if let ([], Some((line, one)), Some((other_line, other))) =
            (left, &objections[1].impossible.first, &objections[0].impossible.first)
        {
            let why = format!(
                "the dates {one} and {other} in line {other_line} have day and month in different places"
            );
            return refuse(*line, why, &[0, 1]);
        }
        let mut with_next = left.iter().filter(|&order| left.contains(&((order + 1) % ORDERS.len())));
        match with_next.find_map(|&order| objections[order].unlike_next.first.as_ref()) {
            Some((line, date)) => {
                let why = format!(
                    "the date {date} could have its day, month and year in several orders, and no other date tells"
                );
                refuse(*line, why, left)
            }
            None => Ok(()),
        }
    }

    pub fn apply(&self, settled: &Settled, batch: &mut Batch) {
        for &(row, question, readings) in &self.waiting {
            batch.set_created(row, settled.answers[question as usize].and_then(|answer| readings[answer]));
        }
    }
}
