//! The files that a stage names: on disk, in packages, and in packages within those.

use crate::formats::input::{check_length, read_bytes};
use crate::formats::tally::{Read, fault};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::fmt;
use std::io::{Cursor, Read as _};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use zip::ZipArchive;

/// A package can be made to hold itself.
const MAX_NESTED_PACKAGES: usize = 16;

/// A file on disk, or one in a package. It displays as USD writes it: `a.usdz[b.usdz[c.usda]]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Location {
    pub file: PathBuf,
    /// The names that lead into packages, outermost first.
    inside: Vec<String>,
}

impl Location {
    pub fn on_disk(file: PathBuf) -> Self {
        Self { file, inside: Vec::new() }
    }

    fn entry(&self, name: String) -> Self {
        Self {
            file: self.file.clone(),
            inside: self.inside.iter().cloned().chain([name]).collect(),
        }
    }

    /// The package that holds this file, and the file's name in it.
    fn split(&self) -> Option<(Self, &str)> {
        let (name, outer) = self.inside.split_last()?;
        Some((Self { file: self.file.clone(), inside: outer.to_vec() }, name))
    }

    fn is_package(&self) -> bool {
        let name = self.inside.last().map_or(self.file.as_path(), Path::new);
        name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("usdz"))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.file.display())?;
        self.inside.iter().try_for_each(|name| write!(out, "[{name}"))?;
        out.write_str(&"]".repeat(self.inside.len()))
    }
}

type Package = Rc<RefCell<ZipArchive<Cursor<Vec<u8>>>>>;

/// The packages opened so far.
#[derive(Default)]
pub(super) struct Assets {
    packages: RefCell<FxHashMap<Location, Package>>,
}

impl Assets {
    fn package(&self, location: &Location) -> Read<Package> {
        if let Some(package) = self.packages.borrow().get(location) {
            return Ok(package.clone());
        }
        if location.inside.len() >= MAX_NESTED_PACKAGES {
            return Err(fault!("packages nest deeper than the limit of {MAX_NESTED_PACKAGES}"));
        }
        let bytes = self.bytes(location)?;
        if bytes.is_empty() {
            return Err(fault!("the file is empty"));
        }
        let archive = ZipArchive::new(Cursor::new(bytes));
        let archive = archive.map_err(|_| fault!("the package is not a whole ZIP archive"))?;
        let package = Rc::new(RefCell::new(archive));
        self.packages.borrow_mut().insert(location.clone(), package.clone());
        Ok(package)
    }

    pub fn bytes(&self, location: &Location) -> Read<Vec<u8>> {
        let Some((package, name)) = location.split() else { return read_bytes(&location.file) };
        let damaged = || fault!("{name:?} cannot be unpacked");
        let package = self.package(&package)?;
        let mut package = package.borrow_mut();
        let entry = package.by_name(name).map_err(|_| damaged())?;
        let (length, mut bytes) = (entry.size(), Vec::new());
        check_length(length)?;
        // One byte more reaches the end, where the checksum is tested.
        entry.take(length + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
        Ok(bytes)
    }

    fn exists(&self, location: &Location) -> bool {
        match location.split() {
            // A pipe or a device would never end.
            None => location.file.is_file(),
            Some((package, name)) => self
                .package(&package)
                .is_ok_and(|package| package.borrow().index_for_name(name).is_some()),
        }
    }

    /// The layer that a file stands for: itself, or the first layer in a package.
    pub fn root_layer(&self, mut location: Location) -> Read<Location> {
        while location.is_package() {
            let is_layer = |name: &&str| {
                let extension = crate::formats::extension(Path::new(name));
                ["usd", "usda", "usdc", "usdz"].contains(&extension.as_str())
            };
            let package = self.package(&location)?;
            let first = package.borrow().file_names().find(is_layer).map(str::to_owned);
            location = location.entry(first.ok_or_else(|| fault!("the package holds no layer"))?);
        }
        Ok(location)
    }

    /// The file that the layer at `anchor` calls `written`, if it exists.
    pub fn find(&self, anchor: &Location, written: &str) -> Option<Location> {
        let written = written.split(":SDF_FORMAT_ARGS:").next().unwrap_or_default();
        let written = written.replace('\\', "/");
        let packed = written.strip_suffix(']').and_then(|_| {
            let mut names = written.trim_end_matches(']').split('[');
            let package = self.find_plain(anchor, names.next()?)?;
            let found = names.fold(package, |package, name| package.entry(normalised("", name)));
            self.exists(&found).then_some(found)
        });
        packed.or_else(|| self.find_plain(anchor, &written))
    }

    fn find_plain(&self, anchor: &Location, written: &str) -> Option<Location> {
        // Windows would connect to the host that a UNC path names.
        let written =
            if written.starts_with("//") { written.trim_start_matches('/') } else { written };
        if let Some((package, name)) = anchor.split().filter(|_| Path::new(written).is_relative()) {
            let beside = name.rsplit_once('/').map_or("", |(folder, _)| folder);
            let places = [beside, ""].map(|folder| package.entry(normalised(folder, written)));
            return places.into_iter().find(|place| self.exists(place));
        }
        let beside = |file: &Path| {
            let found = Location::on_disk(without_dots(&file.parent()?.join(written)));
            self.exists(&found).then_some(found)
        };
        // A layer that is a link may mean the files beside its target.
        beside(&anchor.file).or_else(|| beside(&anchor.file.canonicalize().ok()?))
    }
}

/// The name in a package of `written`, seen from `folder`.
fn normalised(folder: &str, written: &str) -> String {
    without_dots(&Path::new(folder).join(written)).to_string_lossy().replace('\\', "/")
}

/// Follows `.` and `..` by name alone, as USD does, so that a file has one name.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(plain.pop()),
            other => plain.push(other),
        }
    }
    plain
}
