//! Changes many files of a folder in one step, without moving the folder.
//!
//! Each file first becomes a link through `current`, which leads to the old files. One rename, the *turn*, points
//! `current` to the new files. To *settle* is then to move each file into its link's place. So whenever the process
//! is killed, the names in the folder give either the old set or the new set.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::{FileNames, system};
use crate::error::{Result, bail};

/// The names of the work folder and of its entries.
pub const WORK: &str = ".idn-audit-work";
pub const NEW: &str = "new";
pub const OLD: &str = "old";
const CURRENT: &str = "current";
/// Where a link is made before it is renamed into place.
const LINK: &str = "link";

/// On a file system without links, this file is removed first and added last, so that a partial set is never taken
/// for a report.
pub const SEAL: &str = "summary.json";

enum SwapStep {
    /// Makes a hard link to a file, or else a copy.
    Duplicate {
        from: PathBuf,
        to: PathBuf,
    },
    Link {
        at: PathBuf,
        to: PathBuf,
    },
    Rename {
        from: PathBuf,
        to: PathBuf,
    },
    Remove(PathBuf),
    Sync(PathBuf),
}

impl SwapStep {
    fn take(&self) -> io::Result<()> {
        match self {
            Self::Duplicate { from, to } => fs::hard_link(from, to).or_else(|_| {
                let mut copy = system::create_file_like(to, from)?;
                io::copy(&mut fs::File::open(from)?, &mut copy)?;
                system::synced(copy.sync_all())
            }),
            Self::Link { at, to } => system::symlink(to, at),
            Self::Rename { from, to } => fs::rename(from, to),
            Self::Remove(path) => system::remove(path),
            Self::Sync(folder) => system::sync_folder(folder),
        }
    }
}

pub struct Swap<'a> {
    folder: &'a Path,
    work: PathBuf,
}

impl<'a> Swap<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, work: folder.join(WORK) }
    }

    /// Makes the files of `new` current in place of the `earlier` files. After an error, the earlier files are still
    /// current.
    pub fn turn(&self, earlier: &FileNames) -> io::Result<()> {
        let has_links = self.link_current_to_old().is_ok();
        let steps = if has_links { self.by_links(earlier)? } else { self.by_moves(earlier) };
        steps.iter().try_for_each(SwapStep::take)
    }

    /// Follows [`Self::turn`]. After an error, the new files are current all the same.
    pub fn finish(&self) -> io::Result<()> {
        system::sync_folder(&self.work)?;
        self.settle()
    }

    /// Leaves plain files of whichever set is current, and empties the work folder.
    pub fn settle(&self) -> io::Result<()> {
        self.settling()?.iter().try_for_each(SwapStep::take)
    }

    fn link_current_to_old(&self) -> io::Result<()> {
        system::symlink(OLD.as_ref(), &self.work.join(CURRENT))
    }

    fn by_links(&self, earlier: &FileNames) -> io::Result<Vec<SwapStep>> {
        let [old, new] = [OLD, NEW].map(|name| self.work.join(name));
        let link = |at: PathBuf, to: PathBuf| {
            let made = self.work.join(LINK);
            [SwapStep::Link { at: made.clone(), to }, SwapStep::Rename { from: made, to: at }]
        };
        let mut steps = Vec::new();
        for name in earlier {
            steps.push(SwapStep::Duplicate { from: self.folder.join(name), to: old.join(name) });
        }
        steps.extend([&old, &new, &self.work].map(|folder| SwapStep::Sync(folder.clone())));
        for name in earlier.union(&names_in(&new)?) {
            steps.extend(link(self.folder.join(name), through_current(name)));
        }
        steps.push(SwapStep::Sync(self.folder.into()));
        steps.extend(link(self.work.join(CURRENT), NEW.into()));
        Ok(steps)
    }

    /// The steps for a file system that has no links. If the process is killed, the next run completes the set.
    fn by_moves(&self, earlier: &FileNames) -> Vec<SwapStep> {
        let [old, new] = [OLD, NEW].map(|name| self.work.join(name));
        let mut names = Vec::from_iter(earlier);
        names.sort_by_key(|&name| name != SEAL);
        let mut steps = vec![SwapStep::Sync(new.clone())];
        for name in names {
            steps.push(SwapStep::Rename { from: self.folder.join(name), to: old.join(name) });
        }
        steps.push(SwapStep::Sync(self.folder.into()));
        steps.push(SwapStep::Rename { from: new, to: self.work.join(CURRENT) });
        steps
    }

    fn settling(&self) -> io::Result<Vec<SwapStep>> {
        let is_ours =
            |name: &String| fs::read_link(self.folder.join(name)).is_ok_and(|to| to == through_current(name));
        let is_free = |name: &String| is_ours(name) || self.folder.join(name).symlink_metadata().is_err();
        let source = self.work.join(if self.work.join(CURRENT).exists() { CURRENT } else { OLD });
        let current = if source.exists() { names_in(&source)? } else { FileNames::new() };

        let mut steps = Vec::new();
        for name in names_in(self.folder)?.difference(&current).filter(|name| is_ours(name)) {
            steps.push(SwapStep::Remove(self.folder.join(name)));
        }
        let mut arriving: Vec<&String> = current.iter().filter(|name| is_free(name)).collect();
        arriving.sort_by_key(|&name| name == SEAL);
        for name in arriving {
            steps.push(SwapStep::Rename { from: source.join(name), to: self.folder.join(name) });
        }
        if !steps.is_empty() {
            steps.push(SwapStep::Sync(self.folder.into()));
        }
        // `old` is removed first, because without `current` the next run would restore its files.
        steps.extend([OLD, CURRENT, NEW, LINK].map(|name| SwapStep::Remove(self.work.join(name))));
        Ok(steps)
    }
}

/// Fails if the work folder or one of its parts is a link that leads elsewhere, because files are moved and deleted
/// there.
pub fn refuse_foreign_links(work: &Path, lock: &str) -> Result<()> {
    let is_ours = |link: &Path| {
        let leads_inside = fs::read_link(link).is_ok_and(|to| to == Path::new(OLD) || to == Path::new(NEW));
        link.ends_with(CURRENT) && leads_inside
    };
    let places = [OLD, NEW, CURRENT, lock].map(|name| work.join(name));
    if let Some(link) =
        [work.to_owned()].iter().chain(&places).find(|place| place.is_symlink() && !is_ours(place))
    {
        bail!(
            "{} is a symbolic link, which no audit made; remove it, or give another folder with -o",
            link.display()
        );
    }
    Ok(())
}

fn through_current(name: &str) -> PathBuf {
    [WORK, CURRENT, name].iter().collect()
}

fn names_in(folder: &Path) -> io::Result<FileNames> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const BEFORE: [&str; 4] = ["both=old", "dropped=old", "mine=mine", "summary.json=old"];
    const AFTER: [&str; 4] = ["added=new", "both=new", "mine=mine", "summary.json=new"];

    /// What any program reads in the folder.
    fn contents(folder: &Path) -> Vec<String> {
        let read = |name: String| Some(format!("{name}={}", fs::read_to_string(folder.join(&name)).ok()?));
        names_in(folder).unwrap().into_iter().filter_map(read).collect()
    }

    /// Takes only the first steps of a swap. Returns false if no step was left out.
    fn cut_short(folder: &Path, has_links: bool, mut steps_left: usize) -> bool {
        let swap = Swap::new(folder);
        let [old, new] = [OLD, NEW].map(|name| swap.work.join(name));
        fs::create_dir_all(old).unwrap();
        fs::create_dir_all(&new).unwrap();
        for (place, files) in [(folder, BEFORE), (&new, AFTER)] {
            for (name, text) in files.map(|file| file.split_once('=').unwrap()) {
                fs::write(if name == "mine" { folder } else { place }.join(name), text).unwrap();
            }
        }
        let earlier = ["both", "dropped", SEAL].map(String::from).into();
        let mut take = |steps: Vec<SwapStep>| {
            let taken = steps.len().min(steps_left);
            let changes = steps[..taken].iter().filter(|step| !matches!(step, SwapStep::Sync(_)));
            changes.for_each(|step| step.take().unwrap());
            steps_left -= taken;
            taken == steps.len()
        };
        let steps = if has_links {
            swap.link_current_to_old().unwrap();
            swap.by_links(&earlier).unwrap()
        } else {
            swap.by_moves(&earlier)
        };
        !(take(steps) && take(swap.settling().unwrap()))
    }

    #[test]
    fn a_kill_after_any_step_leaves_one_whole_set() {
        for has_links in [true, false] {
            for steps in 0.. {
                let scratch = tempfile::tempdir().unwrap();
                let folder = scratch.path();
                let was_cut = cut_short(folder, has_links, steps);
                let seen = contents(folder);
                let is_sealed = has_links || folder.join(SEAL).exists();
                assert!(!is_sealed || seen == BEFORE || seen == AFTER, "after {steps} steps: {seen:?}");

                Swap::new(folder).settle().unwrap();
                let settled = contents(folder);
                assert!(settled == BEFORE || settled == AFTER, "after {steps} steps: {settled:?}");
                assert!(!is_sealed || settled == seen);
                assert!(names_in(folder).unwrap().iter().all(|name| !folder.join(name).is_symlink()));
                assert!(names_in(&folder.join(WORK)).unwrap().is_empty());
                if !was_cut {
                    assert_eq!(settled, AFTER);
                    break;
                }
            }
        }
    }
}
