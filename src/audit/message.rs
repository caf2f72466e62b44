//! Puts findings into words.

use super::finding::Cause;
use super::labels::Texts;
use super::{Audit, Code, Evidence, Finding, Note, Review, Standing};
use crate::profile::engine::{Fault, Place};
use crate::words::{count, describe, quoted, sentence};

impl Audit<'_> {
    /// These findings in words. It is quicker than one at a time.
    pub(crate) fn findings_of<'a>(
        &'a self,
        review: &'a Review,
        notes: &'a [Note],
    ) -> impl Iterator<Item = Finding<'a>> {
        notes.chunks(256).flat_map(move |notes| {
            for row in
                notes.iter().flat_map(|note| [note.row as usize, note.related().unwrap_or(note.row as usize)])
            {
                self.input.registrations.touch(row);
                Texts::touch(&self.u_labels, row);
            }
            notes.iter().map(move |note| self.finding(review, note))
        })
    }

    pub(super) fn finding<'a>(&'a self, review: &'a Review, note: &Note) -> Finding<'a> {
        let row = note.row as usize;
        let registration = self.input.registrations.get(row);
        Finding {
            id: note.id,
            profile: Some(review.profile.name()),
            code: note.code(),
            state: note.state,
            domain: Some(registration.domain),
            u_label: self.u_label(row),
            registrar: Some(registration.registrar).filter(|registrar| !registrar.is_empty()),
            related_domain: note.related().map(|related| self.input.registrations.domain(related)),
            cluster_id: review.cluster(row).map(|cluster| cluster.id),
            rule: note.fault().and_then(|fault| review.profile.rule_name(fault)),
            position: note.place().map(|place| place.position),
            code_point: note.place().map(|place| place.code_point),
            message: self.message(review, note),
            source: &self.input.sources[registration.source as usize].path,
            line: Some(registration.line),
        }
    }

    pub(crate) fn unreadable_finding(&self, number: usize) -> Finding<'_> {
        let (record, (id, state)) = (&self.input.unreadable[number], self.unreadable_ids[number]);
        Finding {
            id,
            profile: None,
            code: Code::UnreadableRecord,
            state,
            domain: None,
            u_label: None,
            registrar: None,
            related_domain: None,
            cluster_id: None,
            rule: None,
            position: None,
            code_point: None,
            message: sentence!("A registration may be hidden here: {}.", record.cause),
            source: &self.input.sources[record.source as usize].path,
            line: record.line,
        }
    }

    fn message(&self, review: &Review, note: &Note) -> String {
        let row = note.row as usize;
        let own = self.input.registrations.get(row);
        let related = note.related().unwrap_or(row);
        let other = self.input.registrations.get(related);
        match &note.cause {
            Cause::Label(fault @ Fault::VariantOnly(_)) => {
                let mut message = review.profile.message(fault);
                message.insert_str(message.len() - 1, ", and none is registered");
                message
            }
            Cause::Label(fault) => review.profile.message(fault),
            Cause::Conflict { .. } => {
                let evidence = review.cluster(row).map_or(Evidence::None, |cluster| cluster.evidence);
                let (name, difference) = (other.domain, self.difference(row, related));
                if evidence == Evidence::NameServers {
                    return sentence!(
                        "It collides with {name} ({difference}) and has other name servers, which indicates another holder but does not prove it."
                    );
                }
                let [own, other] = [own, other].map(|holder| quoted(evidence.value(&holder)));
                sentence!(
                    "It collides with {name} ({difference}) and has another {} ({own}, not {other}).",
                    evidence.as_str()
                )
            }
            Cause::Blocked { .. } => {
                let disposition =
                    review.member(row).map_or(Standing::None, |member| member.standing).name(review.profile);
                let (disposition, difference) =
                    (disposition.unwrap_or_default(), self.difference(row, related));
                sentence!(
                    "As a variant of {} ({difference}) its disposition is {disposition}, which does not permit it.",
                    other.domain
                )
            }
            Cause::MissingActivated { count: missing, is_capped, example } => {
                let (least, variants) = (
                    if *is_capped { "at least " } else { "" },
                    count((*missing).into(), "activated variant"),
                );
                let which = if *missing == 1 && !is_capped { ":" } else { ", such as" };
                sentence!("The input lacks {least}{variants} of this name{which} {example}.")
            }
            Cause::NameServers { .. } => {
                sentence!(
                    "Its name servers, {}, differ from those of its primary {}, {}.",
                    quoted(own.name_servers),
                    other.domain,
                    quoted(other.name_servers)
                )
            }
            Cause::Duplicate => {
                sentence!(
                    "Rows give this name different registrants; the audit takes the earliest row, which has {}.",
                    quoted(own.registrant)
                )
            }
        }
    }

    /// Where one label first differs from another.
    fn difference(&self, row: usize, other: usize) -> String {
        let [own, other] = [row, other].map(|row| self.u_label(row).unwrap_or_default().chars());
        match (1..).zip(own.zip(other)).find(|(_, (own, other))| own != other) {
            Some((position, (code_point, other))) => {
                sentence!("{} in place of {}", Place { position, code_point }, describe(other))
            }
            None => "the two differ in length".to_owned(),
        }
    }
}
