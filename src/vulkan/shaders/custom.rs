//! A host's own displacement function, compiled into the evaluation shader.

use super::{SOURCES, glsl_source, spirv};
use crate::contract::Kind;
use crate::vulkan::{Error, Result};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The name under which `displace.glsl` includes the host's text.
const INCLUDE_NAME: &str = "custom_displacement.glsl";

/// GLSL that defines `vec3 displace(DisplacementPoint at)`; see `glsl/displacement_point.glsl`.
/// It may read descriptor sets from 1 on. Its arithmetic is made `precise`, declared so or not.
#[derive(Clone, Debug)]
pub struct DisplacementFunction {
    pub(in crate::vulkan) source: Arc<str>,
    pub(in crate::vulkan) reach: f32,
}

impl DisplacementFunction {
    /// Checks that `source` compiles. No offset that it returns may be longer than `reach`, or
    /// patches can be culled while still in view.
    ///
    /// # Errors
    /// The compiler's message, or `reach` is not a positive number.
    pub fn new(source: &str, reach: f32) -> Result<Self> {
        Error::unless(
            reach.is_finite() && reach > 0.0,
            "a displacement function's reach must be above 0",
        )?;
        Error::unless(!source.contains('\0'), "the displacement function holds a NUL")?;
        compile(source, Kind::Regular.name(), false)?;
        Ok(Self { source: source.into(), reach })
    }
}

/// The evaluation shader of the kind of this name, with the host's function in it.
pub(in crate::vulkan) fn compile(function: &str, kind: &str, capture: bool) -> Result<Vec<u32>> {
    // GLSL has one namespace, and a name that the host chose may be one that our shaders take up
    // in a later release.
    compile_as_given(function, kind, capture).or_else(|error| {
        compile_as_given(&without_our_names(function), kind, capture).map_err(|_| error)
    })
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The names that a line declares for the whole shader. Ours start such lines in the first column.
fn declared_names(line: &str) -> impl Iterator<Item = &str> {
    let is_declaration =
        line.starts_with("#define ") || line.starts_with(|c: char| c.is_ascii_alphabetic());
    let line = if is_declaration {
        line.strip_prefix("layout(").and_then(|rest| rest.split_once(") ")).map_or(line, |it| it.1)
    } else {
        ""
    };
    let words = |text| str::split(text, |c| !is_in_name(c)).filter(|word| !word.is_empty());
    let name = match line.strip_prefix("#define ") {
        Some(rest) => words(rest).next(),
        None => words(line.split(['(', '=', '{', '[', ';']).next().unwrap_or_default()).next_back(),
    };
    // A block without an instance's name makes its member global too.
    let member = line.strip_suffix("; };").and_then(|block| words(block).next_back());
    let is_keyword = |name: &&str| ["in", "out", "uniform", "main"].contains(name);
    name.into_iter().chain(member).filter(move |name| !is_keyword(name))
}

fn without_our_names(function: &str) -> String {
    let files = SOURCES.iter().filter(|(path, _)| !path.starts_with("app/"));
    let lines = files.flat_map(|(_, text)| text.lines());
    let mut ours: FxHashSet<_> = lines.flat_map(declared_names).collect();
    ours.retain(|name| !["displace", "DisplacementPoint"].contains(name));
    let renamed = function.split_inclusive(|c| !is_in_name(c)).map(|piece| {
        let (name, rest) = piece.split_at(piece.find(|c| !is_in_name(c)).unwrap_or(piece.len()));
        if ours.contains(name) { format!("host_{name}{rest}") } else { piece.into() }
    });
    renamed.collect()
}

fn compile_as_given(function: &str, kind: &str, capture: bool) -> Result<Vec<u32>> {
    let failed = |error: shaderc::Error| Error::Compile(error.to_string());
    // It is not optimised, which would rewrite the host's arithmetic before it is made precise.
    let mut options = shaderc::CompileOptions::new().map_err(failed)?;
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_1 as u32);
    options.add_macro_definition(&format!("KIND_{kind}"), None);
    options.add_macro_definition("CUSTOM_DISPLACEMENT", None);
    if capture {
        options.add_macro_definition("CAPTURE", None);
    }
    options.set_include_callback(|name, _, includer, _| {
        let resolved_name = if name == INCLUDE_NAME { name.into() } else { beside(includer, name) };
        let content =
            if name == INCLUDE_NAME { Some(function) } else { glsl_source(&resolved_name) };
        let content = content.ok_or_else(|| format!("there is no {resolved_name}"))?.into();
        Ok(shaderc::ResolvedInclude { resolved_name, content })
    });
    let path = "stages/patch.tese";
    let source = glsl_source(path).expect("the stage ships with the crate");
    let stage = shaderc::ShaderKind::TessEvaluation;
    let compiler = shaderc::Compiler::new().map_err(failed)?;
    let compiled = compiler.compile_into_spirv(source, stage, path, "main", Some(&options));
    Ok(spirv::made_precise(compiled.map_err(failed)?.as_binary()))
}

/// Resolves an include against the file that has it.
fn beside(includer: &str, name: &str) -> String {
    let mut parts: Vec<_> = includer.split('/').collect();
    parts.pop();
    for part in name.split('/') {
        if part == ".." {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

#[test]
fn a_function_may_use_names_that_our_shaders_have() {
    let source = "
        struct Grid { float knot; };
        const float WHOLE = 2.0;
        layout(set = 1, binding = 0) uniform Params { Grid grid; float tables; } params;
        float stitch(float x) { return WHOLE * x + params.tables; }
        vec3 displace(DisplacementPoint at) { return stitch(params.grid.knot * at.uv.x) * at.normal; }";
    assert!(compile_as_given(source, Kind::Regular.name(), false).is_err());
    for kind in ["regular", "p4", "triangle_tree_square"] {
        compile(source, kind, false).unwrap();
    }
}
