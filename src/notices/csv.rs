//! Writes one registrar's items as CSV.

use std::borrow::Cow;
use std::io::Write;

use super::item::Item;
use super::message;
use super::report::NoticeReport;
use crate::audit::migration::Change;
use crate::date;
use crate::error::Result;
use crate::report::csv::{CsvStyle, header};
use crate::report::html::name::label_of;
use crate::wording::{Phrase, Wording};

/// The start of a notice's CSV in every release, by which an earlier notice is recognised.
pub const START: &str = "\u{FEFF}notice,registrar,domain,u_label,problem,";

pub fn write(
    report: &NoticeReport,
    wording: &Wording,
    items: &[Item],
    stem: &str,
    sink: &mut dyn Write,
) -> Result<()> {
    let (mut line, mut has_header) = (String::new(), false);
    for section in items.chunk_by(|one, other| one.section() == other.section()) {
        let guidance = [message::title, message::remedy].map(|say| cell(say(&section[0], wording), wording));
        for item in section {
            let row = row(report, wording, item, stem, &guidance);
            if !std::mem::replace(&mut has_header, true) {
                sink.write_all(header(row.iter().map(|&(name, _)| name)).as_bytes())?;
            }
            line.clear();
            CsvStyle::RFC_4180.write_row(row.map(|(_, cell)| cell), &mut line);
            sink.write_all(line.as_bytes())?;
        }
    }
    Ok(())
}

fn cell(phrase: Phrase, wording: &Wording) -> String {
    if wording.language.language == "en" { phrase.without_isolates() } else { phrase.as_str().to_owned() }
}

/// An item's cells, each with its header. The title and the remedy are those of the item's section.
fn row<'a>(
    report: &'a NoticeReport,
    wording: &Wording,
    item: &'a Item,
    stem: &'a str,
    [title, remedy]: &'a [String; 2],
) -> [(&'static str, Cow<'a, str>); 21] {
    let day = |instant: Option<i64>| instant.map(date::to_day).unwrap_or_default();
    let (recipient, text) = (&item.recipient, Cow::Borrowed);
    [
        ("notice", text(stem)),
        ("registrar", text(if recipient.id.is_empty() { &recipient.name[..] } else { &recipient.id })),
        ("domain", text(&item.domain)),
        ("u_label", String::from_iter(label_of(&item.domain)).into()),
        ("problem", text(title)),
        ("message", cell(message::message(item, wording), wording).into()),
        ("remedy", text(remedy)),
        ("related_domain", text(&item.related_domain)),
        ("related_u_label", String::from_iter(label_of(&item.related_domain)).into()),
        ("position", item.position.map(|position| position.to_string()).unwrap_or_default().into()),
        ("code_point", text(&item.code_point)),
        ("code", text(item.code.as_str())),
        ("rule", text(&item.rule)),
        ("severity", text(if item.is_other_side { "" } else { item.code.severity().as_str() })),
        ("state", text(item.state.as_str())),
        ("change", text(item.change.map(Change::as_str).unwrap_or_default())),
        ("profile", text(&report.profiles[item.profile].short_name)),
        ("id", text(&item.id)),
        ("first_seen", day(item.first_seen).into()),
        ("waiver_expires", day(item.waiver_expires).into()),
        ("registrar_name", text(&recipient.name)),
    ]
}
