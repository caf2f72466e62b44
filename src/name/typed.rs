//! Parses one label as a user types it on the command line.

use super::domain;
use crate::error::{Error, Result};
use crate::text::quoted;

/// The DNS form of the label in an A-label, a U-label, a whole name, or `U+0643 U+062A`.
pub fn parse_label(text: &str) -> Result<String> {
    let unusable = |why: &dyn std::fmt::Display| Error::new(format!("{} {why}", quoted(text)));
    let mut typed = domain::trim(text).to_owned();
    if typed.to_uppercase().starts_with("U+") {
        let points = typed.to_uppercase().replace("U+", " ").replace(',', " ");
        let point = |digits| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        let label: Option<Vec<char>> = points.split_whitespace().map(point).collect();
        let label = label
            .filter(|label| !label.is_empty())
            .ok_or_else(|| unusable(&"is not a list of code points such as U+0643 U+062A"))?;
        // Code points are meant exactly, so nothing is mapped.
        typed.clear();
        return crate::name::encode(&label, &mut typed)
            .map(|()| typed)
            .map_err(|_| unusable(&domain::BadName::TooLong));
    }
    let name = domain::normalise(&typed).map_err(|why| unusable(&why))?;
    match domain::split(domain::registered_part(&name)).0 {
        "" => Err(unusable(&domain::BadName::Empty)),
        label => Ok(label.to_owned()),
    }
}

/// The zone of a whole name; `None` for a bare label.
pub fn parse_zone(text: &str) -> Option<String> {
    let name = domain::normalise(text).ok()?;
    Some(domain::split(domain::registered_part(&name)).1.to_owned()).filter(|zone| zone != domain::ROOT)
}
