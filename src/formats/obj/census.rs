//! A quick count of a large file's elements, so that one past a limit is refused before it is parsed.

use super::text::{Statement, for_each_statement};
use crate::cage::validate::at_most;
use crate::formats::FormatError;
use crate::limits::{MAX_CORNERS, MAX_FACE_SIZE, MAX_FACES, MAX_POINTS};

/// A smaller file is parsed in a second or two, and the parser holds it to the same limits.
const SMALL_FILE_BYTES: usize = 1 << 28;

struct Tally {
    what: &'static str,
    count: usize,
    limit: usize,
}

impl Tally {
    fn new(what: &'static str, limit: usize) -> Self {
        Self { what, count: 0, limit }
    }

    fn add(&mut self, more: usize) -> Result<(), FormatError> {
        self.count += more;
        Ok(at_most(self.what, self.count, self.limit)?)
    }
}

pub(super) fn check(bytes: &[u8]) -> Result<(), FormatError> {
    if bytes.len() <= SMALL_FILE_BYTES {
        return Ok(());
    }
    let [mut points, mut uvs, mut normals] =
        ["vertices", "UVs", "normals"].map(|what| Tally::new(what, MAX_POINTS));
    let [mut corners, mut tags] =
        ["face corners", "tags"].map(|what| Tally::new(what, MAX_CORNERS));
    let mut faces = Tally::new("faces", MAX_FACES);
    for_each_statement(bytes, |Statement { mut words, .. }| match words.next() {
        Some(b"v") => points.add(1),
        Some(b"vt") => uvs.add(1),
        Some(b"vn") => normals.add(1),
        Some(b"f") => faces.add(1).and(corners.add(words.take(MAX_FACE_SIZE).count())),
        Some(b"t") => tags.add(1),
        _ => Ok(()),
    })
}
