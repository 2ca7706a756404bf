//! The source files in a folder.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use ignore::overrides::OverrideBuilder;

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The path itself, or if it is a folder the files below it with one of these extensions, in order and each once.
/// Left out are hidden files, what git ignores, archives, and what one of the `excluded` globs matches.
pub fn find(
    path: &Path,
    extensions: &[&str],
    excluded: &[String],
) -> Result<Vec<PathBuf>, ignore::Error> {
    if !fs::metadata(path)?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut globs = OverrideBuilder::new(path);
    excluded.iter().try_for_each(|glob| globs.add(&format!("!{glob}")).map(drop))?;
    // Outside a repository, only the folder's own rules count.
    let is_tracked = path.canonicalize()?.ancestors().any(|it| it.join(".git").exists());
    let mut walk = WalkBuilder::new(path);
    walk.follow_links(true)
        .ignore(false)
        .require_git(is_tracked)
        .parents(is_tracked)
        .git_global(is_tracked);
    walk.overrides(globs.build()?)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(|entry| !is_archive(entry.path()));
    let mut found = vec![];
    for entry in walk.build() {
        match entry {
            Ok(entry) => found.push(entry.into_path()),
            Err(error)
                if error
                    .io_error()
                    .is_some_and(|it| it.kind() == std::io::ErrorKind::PermissionDenied) =>
            {
                return Err(error);
            }
            // A link that leads nowhere, or back to where it is.
            Err(_) => {}
        }
    }
    found.retain(|file| extensions.iter().any(|it| has_extension(file, it)) && file.is_file());
    found.sort();
    let mut seen = HashSet::new();
    found.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    Ok(found)
}

/// Each file below the folder with this extension, whatever git says of it.
pub fn every(folder: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    let walk = WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
    walk.flatten().map(|entry| entry.into_path()).filter(move |file| has_extension(file, extension))
}

fn is_archive(folder: &Path) -> bool {
    let manifest = || {
        serde_json::from_slice::<serde_json::Value>(&fs::read(folder.join("manifest.json")).ok()?)
            .ok()
    };
    folder.join("certificates").is_dir() && manifest().is_some_and(|it| it["tool"] == "oo2coq")
}
