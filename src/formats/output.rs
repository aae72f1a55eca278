//! Writing a file whole or not at all.

use super::{FormatError, folder_of};
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// Gives `write` a buffered writer, and puts what it wrote at `path` only if all went well.
///
/// The bytes go to a temporary file beside the target, which then takes the target's place and
/// permissions. A symbolic link is followed and kept. Devices, pipes and open descriptors such as
/// `/dev/stdout` cannot be replaced, so they are written directly.
///
/// # Errors
/// The target cannot be written, or `write` fails. An old file is then unchanged.
pub fn write_whole(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FormatError> {
    let path = path.as_ref();
    let written = Target::of(path).and_then(|target| match target {
        // Opened anew, it would not share its place in a file with the rest of the output.
        Target::StandardOutput => fill(io::stdout().lock(), write)?.flush(),
        Target::Stream => fill(OpenOptions::new().append(true).open(path)?, write).map(drop),
        Target::File { path, permissions } => {
            let (draft, file) = Draft::beside(&path)?;
            if let Some(permissions) = permissions {
                // Some file systems have none to set, and the contents matter more.
                let _ = file.set_permissions(permissions);
            }
            fill(file, write)?.sync_all()?;
            fs::rename(&draft.0, path)
        }
    });
    written.map_err(|error| cannot_write(path, &error))
}

/// Checks that [`write_whole`] could write `path`, before the work of making its contents.
///
/// # Errors
/// The path is a folder or a read-only file, or its folder is missing or read-only.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), FormatError> {
    let path = path.as_ref();
    let checked = Target::of(path).and_then(|target| match target {
        // Opening a pipe would wait for its reader, and closing it would end the reader's input.
        Target::Stream | Target::StandardOutput => Ok(()),
        Target::File { path, .. } => Draft::beside(&path).map(|(_draft, file)| drop(file)),
    });
    checked.map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> FormatError {
    FormatError::from(io::Error::new(error.kind(), format!("cannot write: {error}"))).in_file(path)
}

fn fill<W: Write>(file: W, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<W> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    write(&mut writer)?;
    Ok(writer.into_inner()?)
}

enum Target {
    StandardOutput,
    Stream,
    /// Where the links lead, and the permissions of the file there, if there is one.
    File {
        path: PathBuf,
        permissions: Option<Permissions>,
    },
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let permissions = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(old) if !old.is_file() => return Ok(Self::Stream),
            Ok(old) => {
                // A rename would replace even a file that the user may not write.
                OpenOptions::new().append(true).open(path)?;
                Some(old.permissions())
            }
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // `metadata` has refused a cycle of links.
        let mut path = path.to_owned();
        while !is_descriptor(&path) {
            match fs::read_link(&path) {
                Ok(link) => path = folder_of(&path).join(link),
                Err(_) if names_no_file(&path) => {
                    return Err(io::Error::new(ErrorKind::InvalidInput, "the path names no file"));
                }
                Err(_) => return Ok(Self::File { path, permissions }),
            }
        }
        Ok(if path.ends_with("1") { Self::StandardOutput } else { Self::Stream })
    }
}

fn names_no_file(path: &Path) -> bool {
    path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// A descriptor that the shell sent to a file looks like that file, but must be written through.
fn is_descriptor(path: &Path) -> bool {
    let descriptors = Path::new("/dev/fd").canonicalize();
    descriptors.is_ok_and(|all| folder_of(path).canonicalize().is_ok_and(|folder| folder == all))
}

/// A temporary file, removed on drop unless it has been renamed.
struct Draft(PathBuf);

impl Draft {
    fn beside(target: &Path) -> io::Result<(Self, File)> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        loop {
            let (process, count) = (std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
            let path = folder_of(target).join(format!(".vk-subdiv-{process}-{count}.tmp"));
            match File::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => return created.map(|file| (Self(path), file)),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
