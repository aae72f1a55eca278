//! Reading a file into memory, within a limit.

use super::FormatError;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MAX_FILE_BYTES: u64 = 1 << 30;

/// Refuses input that is too large to hold beside what is made from it.
pub(super) fn check_length(length: u64) -> Result<(), FormatError> {
    if length > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(FormatError::invalid(format!("the file is past the limit of {limit} MiB")));
    }
    Ok(())
}

/// The whole of a file. An error names it.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, FormatError> {
    let read = || {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        check_length(length)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length as usize).map_err(io::Error::from)?;
        // A pipe's length is not known beforehand.
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        check_length(bytes.len() as u64)?;
        Ok(bytes)
    };
    read().map_err(|error: FormatError| error.in_file(path))
}
