//! A host's own displacement function, compiled into the evaluation shader.

use super::{glsl_source, spirv};
use crate::tables::Kind;
use crate::vulkan::{Error, Result};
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
        compile(source, Kind::Regular, false)?;
        Ok(Self { source: source.into(), reach })
    }
}

/// The evaluation shader of one kind, with the host's function in it.
pub(in crate::vulkan) fn compile(function: &str, kind: Kind, capture: bool) -> Result<Vec<u32>> {
    let failed = |error: shaderc::Error| Error::Compile(error.to_string());
    // It is not optimised, which would rewrite the host's arithmetic before it is made precise.
    let mut options = shaderc::CompileOptions::new().map_err(failed)?;
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_1 as u32);
    options.add_macro_definition(&format!("KIND_{}", kind.name()), None);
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
