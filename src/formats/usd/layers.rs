//! Opens a stage, vetting each layer first for what would abort the parser instead of failing it.

use super::value::foreign;
use super::{crate_check, text_check};
use crate::formats::FormatError;
use crate::formats::input::{check_length, read_bytes};
use crate::formats::tally::{Read, fault};
use openusd::ar::{self, Asset, DefaultResolver, ResolvedPath, Resolver};
use openusd::usd::Stage;
use openusd::usda::parser::Parser;
use openusd::usdc;
use std::cell::RefCell;
use std::io::{self, Cursor};
use std::path::Path;
use std::rc::Rc;

const TEXT_MAGIC: &[u8] = b"#usda";
const ZIP_MAGIC: &[u8] = b"PK";

#[derive(Default)]
struct VettingResolver {
    plain: DefaultResolver,
    last_opened: Rc<RefCell<Option<ResolvedPath>>>,
}

pub(super) fn open(path: &Path) -> Read<Stage> {
    // The system's own error says more than the resolver's.
    if std::fs::File::open(path)?.metadata()?.len() == 0 {
        return Err(fault!("the file is empty"));
    }
    let name =
        path.to_str().ok_or_else(|| FormatError::unsupported("a USD file's path must be UTF-8"))?;
    let resolver = VettingResolver::default();
    let last_opened = resolver.last_opened.clone();
    Stage::builder().resolver(resolver).open(name).map_err(|error| {
        last_opened.take().and_then(|layer| syntax_error(&layer)).unwrap_or_else(|| foreign(error))
    })
}

/// The bytes of a file, or of a file in a package.
pub(super) fn asset_bytes(path: &ResolvedPath) -> Read<Vec<u8>> {
    if !ar::is_package_relative_path(&path.to_string_lossy()) {
        return read_bytes(path);
    }
    let mut asset = DefaultResolver::new().open_asset(path)?;
    check_length(asset.size()?)?;
    Ok(asset.read_all()?)
}

/// Parses a text layer again for the line of its error, which the stage does not report.
fn syntax_error(layer: &ResolvedPath) -> Option<FormatError> {
    let text = String::from_utf8(layer_bytes(layer).ok()?).ok()?;
    let mut parser = Parser::new(&text);
    let error = foreign(parser.parse().err()?).in_file(layer);
    Some(FormatError { line: parser.last_error_highlight().map(|at| at.line as u32), ..error })
}

fn layer_bytes(path: &ResolvedPath) -> Read<Vec<u8>> {
    let mut bytes = asset_bytes(path)?;
    let mark = "\u{feff}".as_bytes();
    if bytes.starts_with(mark) {
        bytes.drain(..mark.len());
    }
    if bytes.starts_with(usdc::MAGIC) {
        crate_check::check(&bytes)?;
    } else if bytes.starts_with(TEXT_MAGIC) {
        // Names in other encodings, in comments and strings, do the surface no harm.
        bytes = text_check::prepare(&String::from_utf8_lossy(&bytes))?.into_bytes();
    } else if !bytes.starts_with(ZIP_MAGIC) {
        return Err(fault!("it starts with neither \"#usda\" nor the mark of a binary USD file"));
    }
    Ok(bytes)
}

impl Resolver for VettingResolver {
    fn create_identifier(&self, asset_path: &str, anchor: Option<&ResolvedPath>) -> String {
        // Windows would connect to the host that a UNC path in a layer names.
        let remote = asset_path.bytes().take_while(|byte| matches!(byte, b'/' | b'\\')).count() > 1;
        let local = if remote && anchor.is_some() {
            asset_path.trim_start_matches(['/', '\\'])
        } else {
            asset_path
        };
        self.plain.create_identifier(local, anchor)
    }

    fn resolve(&self, asset_path: &str) -> Option<ResolvedPath> {
        // A pipe or a device would never end.
        self.plain.resolve(asset_path).filter(|path| path.is_file() || !path.exists())
    }

    fn resolve_for_new_asset(&self, asset_path: &str) -> Option<ResolvedPath> {
        self.plain.resolve_for_new_asset(asset_path)
    }

    fn open_asset(&self, path: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        self.last_opened.replace(Some(path.clone()));
        Ok(Box::new(Cursor::new(layer_bytes(path).map_err(io::Error::other)?)))
    }
}
