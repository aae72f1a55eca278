//! Finding the files that a model names, as they were written on another machine.

use std::path::{Path, PathBuf};

/// Deeper endings of a path are not tried, which bounds the work for one name.
const MAX_FOLDERS: usize = 32;

/// Finds the regular file that a model in `folder` calls `written`.
///
/// Either slash separates folders, and letter case counts only where it has to. A path that leads
/// nowhere is tried without its leading folders, down to the bare name beside the model.
pub(super) fn resolve(folder: &Path, written: &str) -> Option<PathBuf> {
    let written = written.trim().trim_matches('"');
    // Windows would connect to the host that a UNC path names.
    let remote = written.bytes().take_while(|byte| matches!(byte, b'/' | b'\\')).count() > 1;
    let plain = folder.join(written);
    if !remote && plain.is_file() {
        return Some(plain);
    }
    let parts = written.rsplit(['/', '\\']).filter(|part| !part.is_empty());
    let mut parts: Vec<_> = parts.take(MAX_FOLDERS).collect();
    parts.reverse();
    (0..parts.len()).find_map(|skipped| {
        let mut rest = parts[skipped..].iter();
        rest.try_fold(folder.to_owned(), |at, part| child(&at, part)).filter(|path| path.is_file())
    })
}

fn child(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let wanted = name.to_lowercase();
    let names = folder.join(".").read_dir().ok()?.flatten().map(|entry| entry.file_name());
    let matches = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted);
    matches.min().map(|name| folder.join(name))
}
