//! Readies a text layer for the `openusd` parser, which recurses without limit and lacks some
//! spellings that USD accepts.

use super::value::check_name;
use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_SCENE_DEPTH;
use logos::Logos;
use openusd::usda::token::Token;

/// The parser's name for a type that it does not know. Most are names from before USD's release.
fn type_name(name: &str, array: bool) -> Option<&'static str> {
    Some(match name {
        "uint" if array => "int64",
        "uint64" if array => "double",
        "pathExpression" => "string",
        "PointIndex" | "EdgeIndex" | "FaceIndex" => "int",
        "Vec2i" => "int2",
        "Vec3i" => "int3",
        "Vec4i" => "int4",
        "Vec2h" | "Vec2f" => "float2",
        "Vec3h" | "Vec3f" | "PointFloat" | "NormalFloat" | "VectorFloat" | "ColorFloat" => "float3",
        "Vec4h" | "Vec4f" => "float4",
        "Vec2d" => "double2",
        "Vec3d" | "Point" | "Normal" | "Vector" | "Color" => "double3",
        "Vec4d" => "double4",
        "Quath" | "Quatf" | "Quatd" => "quatd",
        "Matrix2d" => "matrix2d",
        "Matrix3d" => "matrix3d",
        "Matrix4d" | "Frame" | "Transform" => "matrix4d",
        _ => return None,
    })
}

/// The same layer, line for line, in spellings that the parser has.
pub(super) fn prepare(text: &str) -> Read<String> {
    let mut prepared = String::with_capacity(text.len());
    let (mut copied, mut depth) = (0, 0usize);
    let (mut previous, mut previous_end) = (None, 0);
    // Whether the next string names a prim.
    let mut naming = false;
    for (token, span) in Token::lexer(text).spanned() {
        // The parser will stop at the same place, and say why.
        let Ok(token) = token else { break };
        let (gap, after) = (&text[previous_end..span.start], &text[span.end..]);
        let here = |error| {
            let line = Some(text[..span.start].matches('\n').count() as u32 + 1);
            FormatError { line, ..error }
        };
        naming |= matches!(&text[span.clone()], "def" | "over" | "class" | "defaultPrim");
        let mut respelled = None;
        match token {
            Token::Punctuation('{' | '(' | '[') => depth += 1,
            Token::Punctuation('}' | ')' | ']') => depth = depth.saturating_sub(1),
            Token::PathRef(path) => check_name(path).map_err(here)?,
            Token::String(name) if std::mem::take(&mut naming) => check_name(name).map_err(here)?,
            // "1." and ".5"
            Token::Punctuation('.') => {
                let whole = gap.is_empty() && matches!(previous, Some(Token::Number(_)));
                let fraction = after.starts_with(|next: char| next.is_ascii_digit());
                respelled = (whole != fraction).then_some(if whole { ".0" } else { "0." });
            }
            Token::Identifier(name) => {
                let declares = matches!(
                    previous,
                    Some(
                        Token::Custom
                            | Token::Uniform
                            | Token::Varying
                            | Token::Punctuation('{' | ';')
                    )
                );
                if declares || gap.contains('\n') {
                    respelled = type_name(name, after.trim_start().starts_with('['));
                }
            }
            _ => {}
        }
        if depth > MAX_SCENE_DEPTH {
            return Err(here(fault!("brackets nest deeper than the limit of {MAX_SCENE_DEPTH}")));
        }
        if let Some(respelled) = respelled {
            prepared.extend([&text[copied..span.start], respelled]);
            copied = span.end;
        }
        (previous, previous_end) = (Some(token), span.end);
    }
    prepared.push_str(&text[copied..]);
    Ok(prepared)
}
