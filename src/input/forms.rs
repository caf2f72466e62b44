//! A row that has its name in several columns, as A-label and in Unicode.

use std::borrow::Cow;

use super::holders::known;
use super::looks::{idn_label, is_idn, is_name};

/// The name that a row's forms stand for.
pub(super) struct Choice<'a> {
    pub name: Cow<'a, str>,
    /// A form that is another IDN.
    pub rival: Option<Rival<'a>>,
}

pub(super) enum Rival<'a> {
    /// It is in Unicode, and the A-label wins.
    Outranked(Cow<'a, str>),
    /// Nothing says which of the two is the row's name.
    Equal(Cow<'a, str>),
}

/// The A-label; else the first form that there is. A bare label takes another's zone.
/// `are_twins` says that the columns have one header, as two tables side by side do.
pub(super) fn choose(mut forms: Vec<Cow<str>>, are_twins: bool) -> Choice {
    forms.retain(|form| !known(form).is_empty());
    if forms.is_empty() {
        return Choice { name: "".into(), rival: None };
    }
    let is_a_label = |form: &str| form.is_ascii() && is_idn(form.trim());
    let mut name = forms.remove(forms.iter().position(|form| is_a_label(form)).unwrap_or(0));
    if let Some((_, zone)) =
        forms.iter().find_map(|form| form.split_once('.')).filter(|_| !name.contains('.'))
    {
        name = format!("{}.{zone}", name.trim()).into();
    }
    let is_rival = |form: &Cow<str>| {
        are_twins && *form != name
            || is_idn(form) && idn_label(form).is_some_and(|label| Some(label) != idn_label(&name))
    };
    let rival = forms.into_iter().find(is_rival).map(|form| {
        let is_outranked = !are_twins && !form.is_ascii() && (is_a_label(&name) || !is_name(&form));
        if is_outranked { Rival::Outranked(form) } else { Rival::Equal(form) }
    });
    Choice { name, rival }
}
