//! Writes the results of `available` and `activations` as tables, for CSV and Arrow.

use super::activations::Activation;
use super::replies::Reply;
use crate::error::{Error, Result};
use crate::report::csv;
use crate::report::rows::{Cell, OutputTable};
use crate::report::schema::ColumnType::{Category, Integer, Text, TextList};
use crate::report::schema::TableSchema;

#[rustfmt::skip]
const REPLIES: TableSchema = TableSchema { name: "available", columns: &[
    ("domain", Text), ("u_label", Text), ("answer", Category), ("related_domain", Text), ("disposition", Category),
    ("index_label", Text), ("rivals", TextList), ("message", Text), ("unlisted_rivals", Integer),
] };

#[rustfmt::skip]
const ACTIVATIONS: TableSchema = TableSchema { name: "activations", columns: &[
    ("domain", Text), ("u_label", Text), ("primary_domain", Text), ("registrant", Text), ("registrar", Category),
    ("name_servers", TextList),
] };

pub(crate) fn of_replies(replies: &[Reply]) -> OutputTable<'_> {
    let mut table = OutputTable::new(&REPLIES);
    table.extend(replies.len(), move |range, rows| {
        for reply in &replies[range] {
            rows.row()
                .add(reply.domain.as_str())
                .add(reply.u_label.as_deref())
                .add(reply.answer.as_str())
                .add(reply.related_domain.as_deref())
                .add(reply.disposition.as_deref())
                .add(reply.index_label.as_deref())
                .add(Cell::List(&mut reply.rivals.iter().map(String::as_str)))
                .add(reply.message.as_str())
                .add(reply.unlisted_rivals.cast_signed());
        }
    });
    table
}

pub(crate) fn of_activations(activations: &[Activation]) -> OutputTable<'_> {
    let mut table = OutputTable::new(&ACTIVATIONS);
    table.extend(activations.len(), move |range, rows| {
        for activation in &activations[range] {
            rows.row()
                .add(activation.domain.as_str())
                .add(activation.u_label.as_str())
                .add(activation.primary_domain.as_str())
                .add(activation.registrant.as_deref())
                .add(activation.registrar.as_deref())
                .add(Cell::List(&mut activation.name_servers.iter().map(String::as_str)));
        }
    });
    table
}

pub(crate) fn to_csv(table: &OutputTable) -> Result<String> {
    let mut text = Vec::new();
    csv::write(table, &mut text)?;
    String::from_utf8(text).map_err(Error::new)
}
