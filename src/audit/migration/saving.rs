//! Works out how many names a migration would save from breaking with a further option of its target profile,
//! or under another built-in table.

use rayon::prelude::*;

use crate::audit::{
    Cluster, Code, Detail, Names, PrimaryBasis, ProfileAudit, Row, Severity, cluster, findings, judge,
};
use crate::error::Result;
use crate::profile::builtin::BUILTINS;
use crate::profile::engine::Judge;
use crate::profile::{Profile, Scope, Status};
use crate::ranking::NamedCount;

/// The further options of a built-in target that would save names. `broken` is how many names break now.
pub(super) fn options(
    names: Names,
    from: &ProfileAudit,
    to: &ProfileAudit,
    scope: Scope,
    broken: usize,
) -> Result<Vec<NamedCount>> {
    let mut saving = Vec::new();
    let Some(choice) = to.profile.choice.as_ref().filter(|_| broken > 0) else { return Ok(saving) };
    let in_question: Vec<&Cluster> =
        to.clusters.all.par_iter().filter(|cluster| depends_on_dispositions(cluster, from)).collect();
    for option in choice.builtin.options.iter().filter(|option| !choice.has(option)) {
        let profile = Profile::load(&format!("{}+{}", choice.name(), option.name))?;
        let breaking = if option.only_changes_dispositions {
            let count = |cluster: &Cluster| broken_by(cluster, from, to, &profile);
            let before: usize = in_question.par_iter().map(|cluster| count(cluster)).sum();
            let after = cluster::decide_again(names, &to.labels, &in_question, &profile)
                .map(|cluster| count(&cluster));
            broken - before + after.sum::<usize>()
        } else {
            broken_under(names, from, &profile, scope)
        };
        if breaking < broken {
            saving.push(NamedCount { name: profile.name().to_owned(), count: (broken - breaking) as u64 });
        }
    }
    Ok(saving)
}

/// The built-in table that has the characters of the most names that break. Returns `None` unless at least a
/// fifth of the names break for their characters, and the table accepts more than half of those.
pub(super) fn wider_table(
    names: Names,
    from: &ProfileAudit,
    to: &ProfileAudit,
    broken: &[Row],
) -> Result<Option<NamedCount>> {
    let is_for_characters = |code| matches!(code, Code::NotInRepertoire | Code::OrphanVariant);
    let lacking: Vec<Row> = broken
        .iter()
        .copied()
        .filter(|&row| to.findings.of(row).iter().any(|finding| is_for_characters(finding.code())))
        .collect();
    if lacking.len() < 2 || lacking.len() * 5 < broken.len() {
        return Ok(None);
    }
    let is_in_play = |name| {
        [from, to]
            .iter()
            .any(|side| side.profile.choice.as_ref().is_some_and(|choice| choice.builtin.name == name))
    };
    let mut tables = Vec::new();
    for builtin in BUILTINS.iter().filter(|builtin| !is_in_play(builtin.name)) {
        let profile = Profile::load(builtin.name)?;
        let is_valid = |judge: &mut Judge, &row: &Row| judge.status(&names.code_points(row)) == Status::Valid;
        let valid = lacking
            .par_iter()
            .map_init(|| Judge::new(&profile.engine), is_valid)
            .filter(|&is_valid| is_valid)
            .count();
        tables.push(NamedCount { name: builtin.name.to_owned(), count: valid as u64 });
    }
    Ok(tables
        .into_iter()
        .max_by_key(|table| table.count)
        .filter(|table| table.count * 2 > lacking.len() as u64))
}

/// Whether other dispositions could change which members break. They could lead to another primary, or permit
/// a member that had no error before and is in no conflict.
fn depends_on_dispositions(cluster: &Cluster, from: &ProfileAudit) -> bool {
    let mut variants = cluster.members.iter().filter(|member| member.disposition.is_some());
    cluster.primary_basis == Some(PrimaryBasis::Assumed)
        || variants.any(|member| !member.has_other_holder && from.findings.first_error(member.row).is_none())
}

/// Counts the members that break only because of their place in this cluster.
fn broken_by(cluster: &Cluster, from: &ProfileAudit, to: &ProfileAudit, profile: &Profile) -> usize {
    let members = cluster.members.iter().filter(|member| {
        let mut own = to.findings.of(member.row).iter().filter(|finding| finding.is_error());
        findings::as_member(cluster, member, &to.labels, profile)
            .is_some_and(|detail| detail.code().severity() == Severity::Error)
            && own.all(|finding| matches!(finding.detail, Detail::Conflict { .. } | Detail::Blocked { .. }))
            && from.findings.first_error(member.row).is_none()
    });
    members.count()
}

/// Counts the names that would break under another profile, by auditing all names again.
fn broken_under(names: Names, from: &ProfileAudit, profile: &Profile, scope: Scope) -> usize {
    let (_, labels) = judge::judge(names.registrations, &[profile], scope);
    let clusters = cluster::cluster(names, &labels[0], profile);
    let findings = findings::find(names, &labels[0], &clusters, profile, profile.name(), &from.skipped);
    let by_name = findings.all.par_chunk_by(|a, b| a.row == b.row);
    by_name
        .filter(|own| {
            own.iter().any(|finding| finding.is_error()) && from.findings.first_error(own[0].row).is_none()
        })
        .count()
}
