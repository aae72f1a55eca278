//! Lists the shader files for `include!`, and helps the `shaderc` feature link on Debian.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Debian's `libshaderc_combined.a` leaves these out, though its name says otherwise.
const SHADERC_ARCHIVES: &[&str] = &[
    "glslang",
    "MachineIndependent",
    "OSDependent",
    "GenericCodeGen",
    "OGLCompiler",
    "SPIRV",
    "SPIRV-Tools-opt",
    "SPIRV-Tools",
];

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let root = variable("CARGO_MANIFEST_DIR").join("glsl");
    println!("cargo::rerun-if-changed=glsl");
    let mut files = Vec::new();
    list(&root, "", &mut files)?;
    files.sort();

    let (mut sources, mut modules) = (String::new(), String::new());
    for name in files {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/glsl/{name}\")");
        match name.strip_prefix("spirv/").map(|module| module.strip_suffix(".spv")) {
            None => sources += &format!("({name:?}, include_str!({path})),\n"),
            Some(Some(module)) => modules += &format!("({module:?}, include_bytes!({path})),\n"),
            Some(None) => {}
        }
    }
    let code = format!(
        "static SOURCES: &[(&str, &str)] = &[{sources}];\nstatic MODULES: &[(&str, &[u8])] = &[{modules}];"
    );
    fs::write(variable("OUT_DIR").join("shaders.rs"), code)?;

    if env::var_os("CARGO_FEATURE_SHADERC").is_some() {
        link_debian_archives();
    }
    Ok(())
}

fn list(folder: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            list(&entry.path(), &format!("{name}/"), files)?;
        } else {
            files.push(name);
        }
    }
    Ok(())
}

fn link_debian_archives() {
    let other_shaderc = ["SHADERC_LIB_DIR", "VULKAN_SDK"].iter().any(|name| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var_os(name).is_some()
    });
    let arch = env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let folder = PathBuf::from(format!("/usr/lib/{arch}-linux-gnu"));
    if other_shaderc || !env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        return;
    }
    for archive in
        SHADERC_ARCHIVES.iter().filter(|name| folder.join(format!("lib{name}.a")).exists())
    {
        println!("cargo::rustc-link-lib={archive}");
    }
}
