//! The statements of an MTL file that a [`Material`](crate::scene::Material) can hold.

use super::text::{Statement, for_each_statement};
use super::warnings::Warnings;
use super::words::{Words, number, quoted};
use crate::cage::validate::at_most;
use crate::formats::FormatError;
use glam::Vec3;

/// A shared library may hold far more materials than one cage can use.
const MAX_DEFINITIONS: usize = 1 << 16;

/// One `newmtl` and what follows it.
#[derive(Default)]
pub(super) struct Definition {
    pub name: String,
    pub diffuse: Option<Vec3>,
    pub color: Option<Map>,
    pub normal: Option<Map>,
    /// Heights by the specification, but Blender puts normal maps here.
    pub bump: Option<Map>,
    pub height: Option<Map>,
}

/// A texture statement. A texel stands for (`base` + `gain` × texel) × `strength`.
pub(super) struct Map {
    pub line: u32,
    pub path: String,
    pub base: f32,
    pub gain: f32,
    pub strength: f32,
}

/// A malformed statement is only a warning, since the surface is right without it.
pub(super) fn parse(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<Definition>, FormatError> {
    let mut definitions: Vec<Definition> = Vec::new();
    for_each_statement(bytes, |Statement { line, mut words, .. }| {
        let Some(keyword) = words.next() else { return Ok(()) };
        if keyword.eq_ignore_ascii_case(b"newmtl") {
            at_most("materials", definitions.len() + 1, MAX_DEFINITIONS)?;
            definitions.push(Definition { name: words.name(), ..Definition::default() });
        } else if let Some(definition) = definitions.last_mut()
            && let Err(error) = definition.set(keyword, words, line, warnings)
        {
            warnings.add(line, &format!("{} is ignored: {error}", quoted(keyword)));
        }
        Ok(())
    })?;
    Ok(definitions)
}

impl Definition {
    fn set(
        &mut self,
        keyword: &[u8],
        words: Words,
        line: u32,
        warnings: &mut Warnings,
    ) -> Result<(), FormatError> {
        let slot = match keyword.to_ascii_lowercase().as_slice() {
            b"kd" => {
                self.diffuse = Some(color(words)?);
                return Ok(());
            }
            b"map_kd" => &mut self.color,
            b"norm" | b"map_norm" | b"map_kn" => &mut self.normal,
            b"bump" | b"map_bump" => &mut self.bump,
            b"disp" | b"map_disp" => &mut self.height,
            other if other.starts_with(b"map_") || other == b"decal" || other == b"refl" => {
                return Err(FormatError::unsupported("that kind of map is not supported"));
            }
            // Every exporter writes gloss and the like, so a warning would tell nobody anything.
            _ => return Ok(()),
        };
        *slot = Some(Map::parse(words, line, warnings)?);
        Ok(())
    }
}

fn color(words: Words) -> Result<Vec3, FormatError> {
    match words.take(4).map(number).collect::<Result<Vec<f32>, _>>()?[..] {
        [grey] => Ok(Vec3::splat(grey)),
        [r, g, b, ..] => Ok(Vec3::new(r, g, b)),
        _ => Err(FormatError::invalid("a colour needs one or three numbers")),
    }
}

impl Map {
    fn parse(mut words: Words, line: u32, warnings: &mut Warnings) -> Result<Self, FormatError> {
        let mut map = Self { line, path: String::new(), base: 0.0, gain: 1.0, strength: 1.0 };
        loop {
            let mut rest = words;
            let option = rest.next().unwrap_or_default();
            let honoured = match option.to_ascii_lowercase().as_slice() {
                b"-bm" => {
                    [map.strength] = numbers(&mut rest, [1.0])?;
                    true
                }
                b"-mm" => {
                    [map.base, map.gain] = numbers(&mut rest, [0.0, 1.0])?;
                    true
                }
                b"-o" | b"-t" => numbers(&mut rest, [0.0; 3])?[..2] == [0.0; 2],
                b"-s" => numbers(&mut rest, [1.0; 3])?[..2] == [1.0; 2],
                b"-clamp" => rest.next().is_some_and(|word| word.eq_ignore_ascii_case(b"off")),
                // Red is what is read, and it equals the luminance of a grey map.
                b"-imfchan" => matches!(rest.next(), Some(b"r" | b"l")),
                b"-blendu" | b"-blendv" | b"-boost" | b"-cc" | b"-colorspace" | b"-texres"
                | b"-type" => rest.next().is_some(),
                _ => break,
            };
            if !honoured {
                warnings.add(line, &format!("the map option {} is ignored", quoted(option)));
            }
            words = rest;
        }
        map.path = words.name();
        if map.path.is_empty() { Err(FormatError::invalid("it names no file")) } else { Ok(map) }
    }
}

/// An option's numbers: the first is needed, and the rest keep their defaults if left out.
fn numbers<const N: usize>(
    words: &mut Words,
    mut values: [f32; N],
) -> Result<[f32; N], FormatError> {
    values[0] = number(words.next().unwrap_or_default())?;
    for value in &mut values[1..] {
        let mut rest = *words;
        let Some(Ok(given)) = rest.next().map(number) else { break };
        (*value, *words) = (given, rest);
    }
    Ok(values)
}
