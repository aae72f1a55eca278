//! The metadata of layers, prims and properties. What does not bear on a picture is passed over.

use super::scanner::{BRACES, PARENTHESES, Scanner};
use super::values::{boolean, dictionary, integer, list, word_or_string};
use crate::formats::tally::Read;
use crate::formats::usd::layer::{Fields, Stored, check_name};
use openusd::sdf::{LayerOffset, ListOp, Path, Payload, Reference, SpecData, SpecType, Value};

/// How a statement changes the list that weaker layers give.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    Replace,
    Add,
    Prepend,
    Append,
    Delete,
    Reorder,
}

impl Edit {
    pub fn parse(scanner: &mut Scanner) -> Self {
        let word = scanner.peek_word();
        let edit = match word {
            "add" => Self::Add,
            "prepend" => Self::Prepend,
            "append" => Self::Append,
            "delete" => Self::Delete,
            "reorder" => Self::Reorder,
            _ => return Self::Replace,
        };
        scanner.eat_word(word);
        edit
    }

    pub fn of<T: Default + Clone + PartialEq>(self, items: Vec<T>) -> ListOp<T> {
        match self {
            Self::Replace => ListOp::explicit(items),
            Self::Add => ListOp::added(items),
            Self::Prepend => ListOp::prepended(items),
            Self::Append => ListOp::appended(items),
            Self::Delete => ListOp::deleted(items),
            Self::Reorder => ListOp::ordered(items),
        }
    }
}

/// Sets a field. Several edits of one list add up.
pub(super) fn merge(fields: &mut Fields, name: &str, value: Value) {
    let mut merged = SpecData::new(SpecType::Prim);
    if let Some(Stored::Held(before)) = fields.get(name) {
        merged.add(name, Value::clone(before));
    }
    merged.add_list_op(name, value);
    merged.fields.into_iter().for_each(|(_, value)| fields.set(name, value));
}

/// A path, made absolute if it is relative to the prim `owner`. It may be empty.
pub(super) fn path(scanner: &mut Scanner, owner: &Path) -> Read<Path> {
    let written = scanner.path()?;
    check_name(written)?;
    let path = Path::from(written);
    if path.is_empty() || path.is_abs() {
        return Ok(path);
    }
    let relative = Path::from(written.strip_prefix("./").unwrap_or(written));
    Ok(owner.strip_all_variant_selections().make_absolute(&relative))
}

/// Reads the metadata in parentheses, if there is any, of a spec or of a property of `owner`.
pub(super) fn parse(scanner: &mut Scanner, owner: &Path, fields: &mut Fields) -> Read<()> {
    if scanner.peek() != Some('(') {
        return Ok(());
    }
    scanner.block(PARENTHESES, |scanner| {
        if scanner.at_string() {
            return scanner.string().map(drop);
        }
        let edit = Edit::parse(scanner);
        let key = scanner.word("the name of a piece of metadata")?;
        scanner.expect('=')?;
        entry(scanner, owner, edit, key, fields)
    })
}

fn entry(
    scanner: &mut Scanner,
    owner: &Path,
    edit: Edit,
    key: &str,
    fields: &mut Fields,
) -> Read<()> {
    let paths = |scanner: &mut Scanner| list(scanner, |scanner| path(scanner, owner));
    let arcs = |scanner: &mut Scanner| list(scanner, |scanner| reference(scanner, owner));
    let (name, value) = match key {
        "active" | "instanceable" => (key, Value::Bool(boolean(scanner)?)),
        "startTimeCode" | "endTimeCode" | "startFrame" | "endFrame" | "timeCodesPerSecond"
        | "framesPerSecond" => (key, Value::Double(scanner.number()?)),
        "elementSize" => (key, Value::Int64(integer(scanner)?)),
        "weight" if let Some(weight) = scanner.try_number() => (key, Value::Double(weight)),
        "defaultPrim" | "upAxis" | "interpolation" | "bindMaterialAs" | "colorSpace" => {
            let text = word_or_string(scanner)?;
            check_name(&text)?;
            (key, Value::token(text))
        }
        "clips" | "expressionVariables" => (key, Value::Dictionary(dictionary(scanner)?)),
        "apiSchemas" | "clipSets" | "variantSets" => {
            let names = Value::StringListOp(edit.of(list(scanner, word_or_string)?));
            (if key == "variantSets" { "variantSetNames" } else { key }, names)
        }
        "inactiveIds" => (key, Value::Int64ListOp(edit.of(list(scanner, integer)?))),
        "inherits" => ("inheritPaths", Value::PathListOp(edit.of(paths(scanner)?))),
        "specializes" => (key, Value::PathListOp(edit.of(paths(scanner)?))),
        "references" => (key, Value::ReferenceListOp(edit.of(arcs(scanner)?))),
        "payload" => {
            let payloads = arcs(scanner)?.into_iter().map(|arc| Payload {
                asset_path: arc.asset_path,
                prim_path: arc.prim_path,
                layer_offset: Some(arc.layer_offset),
            });
            (key, Value::PayloadListOp(edit.of(payloads.collect())))
        }
        "subLayers" => {
            let layers = arcs(scanner)?.into_iter().map(|arc| (arc.asset_path, arc.layer_offset));
            let (names, offsets) = layers.unzip();
            fields.set("subLayerOffsets", Value::LayerOffsetVec(offsets));
            (key, Value::StringVec(names))
        }
        "variants" => {
            let chosen = dictionary(scanner)?.into_iter();
            let chosen = chosen.filter_map(|(set, name)| Some((set, name.try_as_string()?)));
            ("variantSelection", Value::VariantSelectionMap(chosen.collect()))
        }
        "relocates" => {
            let name = if owner.is_abs_root() { "layerRelocates" } else { key };
            (name, Value::Relocates(relocates(scanner, owner)?))
        }
        // The one piece of metadata whose value may be left out.
        "symmetryFunction" if scanner.starts_line() || scanner.peek_word().is_empty() => {
            return Ok(());
        }
        _ => return scanner.skip_value(),
    };
    merge(fields, name, value);
    Ok(())
}

/// A layer, a prim or both, with an optional offset in time.
fn reference(scanner: &mut Scanner, owner: &Path) -> Read<Reference> {
    let mut arc = Reference::default();
    if scanner.peek() != Some('<') {
        arc.asset_path = scanner.asset()?;
    }
    if scanner.peek() == Some('<') {
        arc.prim_path = path(scanner, owner)?;
    }
    if scanner.peek() == Some('(') {
        let LayerOffset { offset, scale } = &mut arc.layer_offset;
        scanner.block(PARENTHESES, |scanner| {
            let key = scanner.word("offset or scale")?;
            scanner.expect('=')?;
            match key {
                "offset" => *offset = scanner.number()?,
                "scale" => *scale = scanner.number()?,
                _ => scanner.skip_value()?,
            }
            Ok(())
        })?;
    }
    Ok(arc)
}

fn relocates(scanner: &mut Scanner, owner: &Path) -> Read<Vec<(Path, Path)>> {
    let mut pairs = Vec::new();
    scanner.block(BRACES, |scanner| {
        let from = path(scanner, owner)?;
        scanner.expect(':')?;
        pairs.push((from, path(scanner, owner)?));
        Ok(())
    })?;
    Ok(pairs)
}
