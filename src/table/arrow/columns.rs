//! Turns Arrow columns of any type into text. Each leaf of a nested column is a column of its own, as in JSON.

use arrow::array::{Array, ArrayRef, AsArray, Int64Array, LargeStringArray};
use arrow::buffer::NullBuffer;
use arrow::compute::{cast, is_null, nullif};
use arrow::datatypes::{DataType, Float64Type, Int64Type, TimeUnit};
use arrow::error::ArrowError;

use crate::date::to_iso;
use crate::table::cells::{ITEM, Need, STEP, number_text};
use crate::text::hex;

pub enum Column {
    /// Text has offsets of 64 bits, because one batch of notes may pass 2 GiB.
    Text(LargeStringArray),
    /// Microseconds since 1970.
    Instants(Int64Array),
    /// The column is not needed.
    Absent,
}

/// A column that has no columns within it.
pub struct Leaf {
    pub path: String,
    /// The column's type can hold words.
    pub is_text: bool,
}

/// A column's leaves, in the order in which [`flatten`] gives them.
pub fn leaves(path: &str, data_type: &DataType) -> Vec<Leaf> {
    use DataType::*;
    match data_type {
        Struct(fields) => fields
            .iter()
            .flat_map(|field| leaves(&format!("{path}{STEP}{}", field.name()), field.data_type()))
            .collect(),
        List(item)
        | LargeList(item)
        | FixedSizeList(item, _)
        | ListView(item)
        | LargeListView(item)
        | Map(item, _) => leaves(path, item.data_type()),
        Dictionary(_, values) => leaves(path, values),
        other => vec![Leaf { path: path.to_owned(), is_text: other.is_string() || other.is_binary() }],
    }
}

/// Gives each leaf of a column. `needs` has an entry for each leaf that is still to come.
pub fn flatten(array: &ArrayRef, needs: &mut dyn Iterator<Item = Need>) -> Result<Vec<Column>, ArrowError> {
    use DataType::*;
    match array.data_type() {
        Struct(_) => {
            let mut columns = Vec::new();
            for member in array.as_struct().columns() {
                columns.extend(flatten(&nullif(member, &is_null(array)?)?, needs)?);
            }
            Ok(columns)
        }
        List(_) => joined(
            array.as_list::<i32>().values(),
            array.as_list::<i32>().value_offsets(),
            array.nulls(),
            needs,
        ),
        Map(..) => {
            let entries: ArrayRef = std::sync::Arc::new(array.as_map().entries().clone());
            joined(&entries, array.as_map().value_offsets(), array.nulls(), needs)
        }
        LargeList(item) | FixedSizeList(item, _) | ListView(item) | LargeListView(item) => {
            flatten(&cast(array, &List(item.clone()))?, needs)
        }
        Dictionary(_, values) => flatten(&cast(array, values)?, needs),
        _ => Ok(vec![leaf(array, needs.next().unwrap_or(Need::Search))?]),
    }
}

fn joined(
    items: &ArrayRef,
    offsets: &[i32],
    nulls: Option<&NullBuffer>,
    needs: &mut dyn Iterator<Item = Need>,
) -> Result<Vec<Column>, ArrowError> {
    let join = |column: Column| {
        if matches!(column, Column::Absent) {
            return column;
        }
        let row = |(row, bounds): (usize, &[i32])| {
            let items = (bounds[0] as usize..bounds[1] as usize).map(|item| column.text(item));
            let present =
                || items.filter(|item| !item.is_empty()).collect::<Vec<_>>().join(&ITEM.to_string());
            nulls.is_none_or(|nulls| nulls.is_valid(row)).then(present)
        };
        Column::Text(offsets.windows(2).enumerate().map(row).collect())
    };
    Ok(flatten(items, needs)?.into_iter().map(join).collect())
}

fn leaf(array: &ArrayRef, need: Need) -> Result<Column, ArrowError> {
    use DataType::*;
    let instants = |times: i64, by: i64| {
        let numbers = cast(array, &Int64)?;
        Ok(Column::Instants(
            numbers.as_primitive::<Int64Type>().unary(|number| number.saturating_mul(times) / by),
        ))
    };
    Ok(Column::Text(match array.data_type() {
        _ if need == Need::Nothing => return Ok(Column::Absent),
        binary if binary.is_binary() => {
            let is_padded = matches!(binary, FixedSizeBinary(_));
            let text = |value| binary_text(value, is_padded, need);
            cast(array, &LargeBinary)?.as_binary::<i64>().iter().map(|value| value.map(text)).collect()
        }
        other if need == Need::Search && !other.is_string() => return Ok(Column::Absent),
        Date32 => return instants(86_400_000_000, 1),
        Timestamp(TimeUnit::Second, _) => return instants(1_000_000, 1),
        Date64 | Timestamp(TimeUnit::Millisecond, _) => return instants(1000, 1),
        Timestamp(TimeUnit::Microsecond, _) => return instants(1, 1),
        Timestamp(TimeUnit::Nanosecond, _) => return instants(1, 1000),
        // A data frame turns a column of ids into floats if one is missing. Large ones are then rounded.
        float if float.is_floating() => {
            let is_rounded =
                |number: f64| *float != Float64 && number.abs() >= f64::from(1 << f32::MANTISSA_DIGITS);
            let text =
                |number| if is_rounded(number) { format!("{number:.5E}") } else { number_text(number) };
            cast(array, &Float64)?
                .as_primitive::<Float64Type>()
                .iter()
                .map(|number| number.map(text))
                .collect()
        }
        // A database exports a column of whole ids as `1001.0000000000` if its type has a scale.
        decimal if decimal.is_decimal() => {
            let unscaled = |text: &str| match text.contains('.') {
                true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
                false => text.to_owned(),
            };
            cast(array, &Utf8)?.as_string::<i32>().iter().map(|text| text.map(unscaled)).collect()
        }
        // A time of day plays no role, and Arrow cannot print the 24:00 that PostgreSQL allows.
        Time32(_) | Time64(_) => return Ok(Column::Absent),
        _ => cast(array, &LargeUtf8)?.as_string().clone(),
    }))
}

/// Reads a binary column, in which old writers keep text. An id that is no text is spelt in hexadecimal, so that no
/// byte can be trimmed away or taken for a placeholder.
fn binary_text(value: &[u8], is_padded: bool, need: Need) -> String {
    let lossy = String::from_utf8_lossy(value);
    let text = if is_padded || need != Need::Id { lossy.trim_end_matches('\0') } else { &lossy };
    let is_plain = |c: char| !c.is_control() && c != '\u{FFFD}';
    // A few bytes may spell a blank or a mark by chance.
    let is_chance = text.len() <= 8 && text.trim() != text
        || text.len() < value.len() && !text.contains(char::is_alphanumeric);
    if need != Need::Id || text.chars().all(is_plain) && !is_chance {
        return text.to_owned();
    }
    // Zeros alone are the nil UUID, which is no id.
    format!("{}{}", if value.iter().all(|&byte| byte == 0) { "" } else { "0x" }, hex(value))
}

impl Column {
    #[inline(always)]
    pub fn text(&self, row: usize) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Text(text) if text.is_valid(row) => text.value(row).into(),
            Self::Instants(instants) if instants.is_valid(row) => to_iso(instants.value(row)).into(),
            _ => "".into(),
        }
    }
}
