//! A notice's own messages. Those of the report name both holders, so they cannot be sent.

use super::items::Item;
use crate::code::Code;
use crate::profile::policy::PolicyRule;
use crate::report::html::name::label_of;
use crate::words::describe;

/// `is_proven` says that a registrant or registrar shows the related name to have another holder.
pub fn message(item: &Item, is_proven: bool) -> String {
    let other = &item.related_domain;
    let difference = || difference(&item.domain, other);
    let holder = if is_proven { "has another holder" } else { "may have another holder" };
    match item.code {
        Code::VariantConflict => format!("It collides with {other} ({}), which {holder}.", difference()),
        Code::BlockedVariant => {
            format!("It is a blocked variant of {other} ({}).", difference())
        }
        Code::NameServerMismatch | Code::RuleViolation if !other.is_empty() => {
            format!("Its name servers differ from those of its primary {other}.")
        }
        Code::RuleViolation if item.rule == PolicyRule::ReservedName.as_str() => {
            // The rest of the message is the path of the registry's list.
            match item.message.split_once(", which ") {
                Some((start, _)) => format!("{start}, which is reserved."),
                None => item.guidance().meaning.to_owned(),
            }
        }
        // These speak of nothing but the name itself.
        Code::BadALabel
        | Code::Idna2008
        | Code::NotInRepertoire
        | Code::RuleViolation
        | Code::OrphanVariant => item.message.clone(),
        Code::MissingActivatedVariant => item.message.replacen("The input lacks", "The registry lacks", 1),
        Code::NameServerMismatch | Code::DuplicateName | Code::UnreadableRecord => {
            item.guidance().meaning.to_owned()
        }
    }
}

/// Where one name's label first differs from another's.
fn difference(name: &str, other: &str) -> String {
    let [own, other] = [name, other].map(label_of);
    match (1..).zip(own.iter().zip(&other)).find(|(_, (own, other))| own != other) {
        Some((position, (&own, &other))) => {
            format!("{} at position {position} in place of {}", describe(own), describe(other))
        }
        None if own == other => "the same label under a variant TLD".to_owned(),
        None => "the two differ in length".to_owned(),
    }
}
