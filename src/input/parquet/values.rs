//! Turns a column of any type into the text or the instants that its role needs.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, Int64Array, ListArray, StringArray, StructArray};
use arrow::compute::cast;
use arrow::datatypes::{DataType, Field as ArrowField, Float64Type, Int64Type, TimeUnit};
use arrow::error::ArrowError;

use crate::input::columns::{Field, simplify};
use crate::input::dates::{DAY, SECOND};
use crate::input::holders::is_stand_in;
use crate::words::hex;

/// A column that has a date type, in microseconds.
pub(super) fn to_instants(array: &ArrayRef) -> Result<Option<Int64Array>, ArrowError> {
    let (times, by) = match array.data_type() {
        DataType::Date32 => (DAY, 1),
        DataType::Timestamp(TimeUnit::Second, _) => (SECOND, 1),
        DataType::Date64 | DataType::Timestamp(TimeUnit::Millisecond, _) => (1000, 1),
        DataType::Timestamp(TimeUnit::Microsecond, _) => (1, 1),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => (1, 1000),
        _ => return Ok(None),
    };
    let numbers = cast(array, &DataType::Int64)?;
    Ok(Some(numbers.as_primitive::<Int64Type>().unary(|number| number.saturating_mul(times) / by)))
}

/// An error means that the type has no reading for this role.
pub(super) fn to_text(array: &ArrayRef, role: Field) -> Result<StringArray, ArrowError> {
    let is_holder = matches!(role, Field::Registrant | Field::Registrar);
    Ok(match array.data_type() {
        DataType::List(_) => joined(array.as_list(), role)?,
        // Name servers with their addresses.
        DataType::Map(..) if role == Field::NameServers => {
            let map = array.as_map();
            let key = Arc::new(ArrowField::new_list_field(map.key_type().clone(), true));
            joined(
                &ListArray::try_new(key, map.offsets().clone(), map.keys().clone(), map.nulls().cloned())?,
                role,
            )?
        }
        DataType::Struct(_) => member(array.as_struct(), role)?,
        DataType::Binary | DataType::FixedSizeBinary(_) => {
            let is_padded = *array.data_type() != DataType::Binary;
            let text = |value: &[u8]| {
                if is_holder {
                    return binary_id(value, is_padded);
                }
                String::from_utf8_lossy(value).trim_end_matches('\0').to_owned()
            };
            cast(array, &DataType::Binary)?.as_binary::<i32>().iter().map(|value| value.map(text)).collect()
        }
        DataType::Float32 if is_holder => float_ids(array, f32::MANTISSA_DIGITS)?,
        DataType::Float64 if is_holder => float_ids(array, f64::MANTISSA_DIGITS)?,
        DataType::Boolean | DataType::Timestamp(..) | DataType::Date32 => return Err(no_reading()),
        _ => cast(array, &DataType::Utf8)?.as_string().clone(),
    })
}

fn no_reading() -> ArrowError {
    ArrowError::CastError("the type does not fit the role".to_owned())
}

fn joined(list: &ListArray, role: Field) -> Result<StringArray, ArrowError> {
    let items = to_text(list.values(), role)?;
    let join = |bounds: &[i32]| {
        let present = (bounds[0] as usize..bounds[1] as usize).filter(|&item| items.is_valid(item));
        Some(present.map(|item| items.value(item)).collect::<Vec<_>>().join(" "))
    };
    Ok(list.value_offsets().windows(2).map(join).collect())
}

/// The one member of a structure that identifies it: a holder's id, a name server's name.
fn member(structure: &StructArray, role: Field) -> Result<StringArray, ArrowError> {
    let rank = |name: &str| match role {
        Field::Registrant | Field::Registrar => role.rank(&format!("{role} {name}")).or(role.rank(name)),
        _ => ["ldhname", "hostname", "name", "host", "fqdn", "value"]
            .iter()
            .position(|&known| known == simplify(name))
            .or(role.rank(name)),
    };
    let names = structure.column_names();
    let ranked = (0..names.len()).filter_map(|number| Some((rank(names[number])?, number)));
    let chosen = ranked.min().map(|(_, number)| number).or((names.len() == 1).then_some(0));
    let values = to_text(structure.column(chosen.ok_or_else(no_reading)?), role)?;
    Ok(values.iter().enumerate().map(|(row, value)| value.filter(|_| structure.is_valid(row))).collect())
}

/// Old writers keep text in binary columns. All else is spelt in hexadecimal, where no byte can be
/// trimmed away or taken for a placeholder.
fn binary_id(value: &[u8], is_padded: bool) -> String {
    let text = std::str::from_utf8(value)
        .ok()
        .map(|text| if is_padded { text.trim_end_matches('\0') } else { text });
    let is_text = |text: &&str| {
        let trimmed = crate::name::domain::trim(text);
        let is_whole = trimmed.len() == value.len();
        let is_kept =
            if is_stand_in(trimmed) { is_whole || trimmed.len() > 2 } else { trimmed.len() == text.len() };
        is_kept && !text.contains(char::is_control)
    };
    // Zeros alone are the nil UUID, which is no holder.
    let prefix = if value.iter().all(|&byte| byte == 0) { "" } else { "0x" };
    text.filter(is_text).map_or_else(|| format!("{prefix}{}", hex(value)), str::to_owned)
}

/// A data frame turns a column of ids into floats if one is missing. Large ones are then rounded.
fn float_ids(array: &ArrayRef, exact_bits: u32) -> Result<StringArray, ArrowError> {
    let exact = (1u64 << exact_bits) as f64;
    let text = |id: f64| if id.abs() < exact { id.to_string() } else { format!("{:.5E}", id.abs()) };
    let floats = cast(array, &DataType::Float64)?;
    Ok(floats.as_primitive::<Float64Type>().iter().map(|id| id.map(text)).collect())
}
