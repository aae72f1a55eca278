//! Text layers.
//!
//! The `openusd` crate's own parser refuses much that Pixar's takes, loses parts of splines, and
//! reads unset memory where a tuple is short, so text is parsed here.

mod metadata;
mod scanner;
mod spline;
mod values;

use super::{Specs, Stored};
use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use metadata::Edit;
use openusd::sdf::{Path, SpecType, Specifier, Value};
use scanner::{BRACES, Scanner};
use values::{Type, list};

/// Parses text that starts with `#usda`. An error has its line.
pub(super) fn parse(text: &str) -> Read<Specs> {
    let version = text["#usda".len()..].split_ascii_whitespace().next().unwrap_or_default();
    let version: String = version.chars().take(12).collect();
    if !version.starts_with("1.") {
        let why = format_args!("the text is of version {version:?}, and only 1.x is read");
        return Err(FormatError { line: Some(1), ..FormatError::unsupported(why) });
    }
    let (mut scanner, mut specs, root) = (Scanner::new(text), Specs::default(), Path::abs_root());
    let mut read = || {
        metadata::parse(&mut scanner, &root, specs.fields(&root))?;
        while scanner.peek().is_some() {
            if !matches!(scanner.peek_word(), "def" | "over" | "class" | "reorder") {
                return Err(scanner.expected("a prim"));
            }
            statement(&mut scanner, &mut specs, &root)?;
            while scanner.eat(';') {}
        }
        Ok(())
    };
    read().map_err(|error| FormatError { line: Some(scanner.line()), ..error })?;
    Ok(specs)
}

/// One statement in the body of `owner`.
fn statement(scanner: &mut Scanner, specs: &mut Specs, owner: &Path) -> Read<()> {
    let specifiers =
        [("def", Specifier::Def), ("over", Specifier::Over), ("class", Specifier::Class)];
    if let Some((_, specifier)) = specifiers.into_iter().find(|(word, _)| scanner.eat_word(word)) {
        return prim(scanner, specs, owner, specifier);
    }
    if scanner.eat_word("variantSet") {
        return variant_set(scanner, specs, owner);
    }
    let edit = Edit::parse(scanner);
    let orders = [
        ("nameChildren", "primOrder"),
        ("rootPrims", "primOrder"),
        ("properties", "propertyOrder"),
    ];
    if edit == Edit::Reorder
        && let Some((_, field)) = orders.into_iter().find(|(word, _)| scanner.eat_word(word))
    {
        scanner.expect('=')?;
        let names = list(scanner, |scanner| scanner.string())?;
        specs.fields(owner).set(field, Value::token_vec(names));
        return Ok(());
    }
    while ["custom", "uniform", "varying", "config"].iter().any(|word| scanner.eat_word(word)) {}
    property(scanner, specs, owner, edit)
}

fn prim(scanner: &mut Scanner, specs: &mut Specs, parent: &Path, specifier: Specifier) -> Read<()> {
    let mut kind = String::new();
    while !scanner.at_string() && (kind.is_empty() || scanner.eat('.')) {
        kind = scanner.word("a prim's type, or its name in quotes")?.to_owned();
    }
    let path = specs.add_prim(parent, &scanner.string()?)?;
    let fields = specs.fields(&path);
    fields.set("specifier", Value::Specifier(specifier));
    if !kind.is_empty() {
        fields.set("typeName", Value::token(kind));
    }
    body(scanner, specs, &path)
}

/// The metadata and statements of a prim or a variant.
fn body(scanner: &mut Scanner, specs: &mut Specs, path: &Path) -> Read<()> {
    metadata::parse(scanner, path, specs.fields(path))?;
    scanner.block(BRACES, |scanner| statement(scanner, specs, path))
}

fn variant_set(scanner: &mut Scanner, specs: &mut Specs, owner: &Path) -> Read<()> {
    let name = |scanner: &mut Scanner| match scanner.string()? {
        name if name.is_empty() || name.contains(['{', '}', '=', '/']) => {
            Err(fault!("{name:?} is not a valid name"))
        }
        name => Ok(name),
    };
    let set = name(scanner)?;
    scanner.expect('=')?;
    let set_path = owner.append_variant_selection(&set, "");
    specs.add_child(owner, "variantSetChildren", &set, &set_path, SpecType::VariantSet);
    scanner.block(BRACES, |scanner| {
        let variant = name(scanner)?;
        let path = owner.append_variant_selection(&set, &variant);
        specs.add_child(&set_path, "variantChildren", &variant, &path, SpecType::Variant);
        body(scanner, specs, &path)
    })
}

/// An attribute or a relationship, from its type on.
fn property(scanner: &mut Scanner, specs: &mut Specs, owner: &Path, edit: Edit) -> Read<()> {
    let kind = Type::parse(scanner)?;
    let fields = specs.property(owner, scanner.word("a property's name")?);
    let is_relationship = kind.name == "rel";
    if !is_relationship {
        fields.set("typeName", Value::token(kind.name));
    }
    if is_relationship && scanner.peek() == Some('[') {
        return scanner.skip_value();
    }
    let part = if scanner.eat('.') { scanner.word("timeSamples, connect or spline")? } else { "" };
    metadata::parse(scanner, owner, fields)?;
    if !scanner.eat('=') {
        return Ok(());
    }
    let targets = |scanner: &mut Scanner| {
        let mut paths = list(scanner, |scanner| metadata::path(scanner, owner))?;
        paths.retain(|path| !path.is_empty());
        Read::Ok(Value::PathListOp(edit.of(paths)))
    };
    match (is_relationship, part) {
        (true, "") => metadata::merge(fields, "targetPaths", targets(scanner)?),
        (true, _) => scanner.skip_value()?,
        // An old slip for a connection, which USD passes over.
        (_, "") if scanner.peek() == Some('<') => scanner.skip_value()?,
        (_, "") => fields.set("default", kind.value(scanner)?),
        (_, "connect") => metadata::merge(fields, "connectionPaths", targets(scanner)?),
        (_, "timeSamples") => fields.set(part, samples(scanner, kind)?),
        (_, "spline") => fields.set(part, spline::parse(scanner)?),
        _ => return Err(fault!("expected timeSamples, connect or spline, but found {part:?}")),
    }
    metadata::parse(scanner, owner, fields)
}

fn samples(scanner: &mut Scanner, kind: Type) -> Read<Stored> {
    let mut samples = Vec::new();
    scanner.block(BRACES, |scanner| {
        let code = scanner.number()?;
        scanner.expect(':')?;
        samples.push((code, kind.value(scanner)?));
        Ok(())
    })?;
    // Of two samples at one time, the later counts.
    samples.reverse();
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    samples.dedup_by_key(|sample| sample.0);
    Ok(Stored::Samples(samples.into()))
}
