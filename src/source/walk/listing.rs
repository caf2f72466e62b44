//! Lists the members of an archive, and decides which files in a folder or an archive are data.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use crate::source::member::ArchiveMember;
use crate::text::quoted;

/// An archive's members, by their paths within it.
#[derive(Default)]
pub struct Listing {
    /// The members that wait to be read. Several may have one path.
    pub members: Vec<(PathBuf, ArchiveMember)>,
    /// The members that were read as the archive streamed by.
    pub streamed: Vec<PathBuf>,
    /// Each link and its target.
    pub links: Vec<(PathBuf, PathBuf)>,
    /// Why parts of the archive cannot be read.
    pub faults: Vec<String>,
}

impl Listing {
    pub fn skip(&mut self, path: &Path, why: &str) {
        if !is_debris(path) {
            self.faults.push(format!("the member {} is not read: {why}", quoted(&path.to_string_lossy())));
        }
    }

    /// Adds a link whose `target` is relative to the link's folder.
    pub fn add_symbolic_link(&mut self, name: &str, target: &str) {
        self.links.push((inner_path(name), inner_path(&format!("{name}/../{target}"))));
    }

    /// Sorts the members, drops this tool's own reports, and adds a fault for each link to nothing in the
    /// archive.
    pub fn tidy(&mut self) {
        let paths: BTreeSet<PathBuf> =
            self.members.iter().map(|(path, _)| path).chain(&self.streamed).cloned().collect();
        for (link, target) in std::mem::take(&mut self.links) {
            if !paths.range(target.clone()..).next().is_some_and(|path| path.starts_with(&target)) {
                self.skip(&link, "it is a link to nothing in the archive; pack the file itself");
            }
        }
        let is_report = |folder: &Path| has_report_file_names(folder, |path| paths.contains(path));
        self.members.retain(|(path, _)| !path.ancestors().skip(1).any(is_report));
        self.members.sort_by(|one, other| one.0.cmp(&other.0));
    }
}

/// A member's path, which stays within the archive whatever its name says.
pub fn inner_path(name: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in Path::new(&name.replace('\\', "/")).components() {
        match part {
            Component::Normal(name) => path.push(name),
            Component::ParentDir => _ = path.pop(),
            _ => {}
        }
    }
    path
}

/// Whether a path is one that file managers, editors, Git, Hadoop or Athena leave beside the data.
pub fn is_debris(path: &Path) -> bool {
    const NAMES: &str = "__MACOSX .DS_Store Thumbs.db desktop.ini .git .gitignore .gitattributes .gitkeep \
                         .hg .svn .ipynb_checkpoints .idn-audit-work \
                         _SUCCESS _metadata _common_metadata _spark_metadata _temporary";
    const STARTS: [&str; 5] = ["._", "~$", ".~lock.", "_committed_", "_started_"];
    path.iter().filter_map(|part| part.to_str()).any(|name| {
        NAMES.split(' ').any(|known| known == name)
            || STARTS.iter().any(|start| name.starts_with(start))
            || name.ends_with(".csv.metadata")
            || name.starts_with('.') && name.ends_with(".crc")
    })
}

/// Whether a folder holds one of this tool's reports, perhaps with a file deleted. A summary and a page alone
/// are no report, because they may be saved beside the data.
pub fn has_report_file_names(folder: &Path, exists: impl Fn(&Path) -> bool) -> bool {
    let others = ["labels.parquet", "findings.parquet", "clusters.parquet", "report.html"];
    exists(&folder.join("summary.json"))
        && others.iter().filter(|name| exists(&folder.join(name))).count() >= 2
}
