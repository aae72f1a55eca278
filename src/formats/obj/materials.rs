//! From the names in an OBJ file to materials, by way of the MTL and image files beside it.
//!
//! Whatever is missing or damaged here costs a warning, not the model.

use super::mtl::{self, Definition, Map};
use super::parse::{Mention, Model};
use super::warnings::Warnings;
use super::words::quoted;
use crate::formats::input::read_bytes;
use crate::formats::{FormatError, paths};
use crate::scene::{HeightMap, Material};
use crate::{Image, Texels};
use glam::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Memory in all the maps of one model, past which no more are read.
const MAX_MAP_BYTES: usize = 1 << 30;

/// A material for each of the model's subsets, and the warnings about its MTL files.
pub(super) fn load(model: &mut Model, folder: &Path) -> (Vec<Material>, Vec<String>) {
    let files = find_libraries(model, folder);
    let mut materials: Vec<_> = (model.materials.iter())
        .map(|used| Material { name: used.name.clone(), ..Material::default() })
        .collect();
    let subsets = model.cage.desc().subsets.iter().map(|&subset| subset as usize);
    let drawn: FxHashSet<_> = subsets.collect();
    let mut wanted: FxHashMap<_, _> =
        drawn.into_iter().map(|subset| (model.materials[subset].name.as_str(), subset)).collect();
    let (mut images, mut sentences) = (Images::default(), Vec::new());
    for file in &files {
        let mut warnings = Warnings::default();
        let definitions = read_bytes(file).and_then(|bytes| mtl::parse(&bytes, &mut warnings));
        let definitions = definitions.unwrap_or_else(|error| {
            sentences.push(format!("the materials are ignored: {}", error.in_file(file)));
            Vec::new()
        });
        let folders = [file.parent().unwrap_or(folder), folder];
        let mut maps = Maps { folders, images: &mut images, warnings: &mut warnings };
        for definition in definitions {
            if let Some(subset) = wanted.remove(definition.name.as_str()) {
                materials[subset] = maps.material(definition);
            }
        }
        let name = file.file_name().unwrap_or_default().display();
        sentences.extend(warnings.sentences().iter().map(|text| format!("{name}: {text}")));
    }
    for Mention { name, line } in &model.materials {
        if !files.is_empty() && !name.is_empty() && wanted.contains_key(name.as_str()) {
            model.warnings.add(*line, &format!("the material {} is not defined", quoted(name)));
        }
    }
    (materials, sentences)
}

fn find_libraries(model: &mut Model, folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for Mention { name, line } in &model.libraries {
        // A line may hold one name with spaces, or several names.
        let parts = || name.split_whitespace();
        let several = parts().all(|part| part.to_ascii_lowercase().ends_with(".mtl"));
        for name in if several { parts().collect() } else { vec![name.as_str()] } {
            match paths::resolve(folder, name) {
                Some(file) if files.contains(&file) => {}
                Some(file) => files.push(file),
                None => {
                    let why = format!("the material file {} was not found", quoted(name));
                    model.warnings.add(*line, &why);
                }
            }
        }
    }
    files
}

/// Reads the maps that one MTL file names.
struct Maps<'a> {
    /// Exporters differ on whether paths start at the MTL file or at the OBJ file.
    folders: [&'a Path; 2],
    images: &'a mut Images,
    warnings: &'a mut Warnings,
}

impl Maps<'_> {
    fn material(&mut self, definition: Definition) -> Material {
        let Definition { name, diffuse, color, normal, bump, height } = definition;
        // Maya writes a black `Kd` where a map takes its place.
        let diffuse = diffuse.filter(|&diffuse| diffuse != Vec3::ZERO || color.is_none());
        Material {
            name,
            color: diffuse.map(|diffuse| diffuse.max(Vec3::ZERO).extend(1.0)),
            color_map: color.and_then(|map| self.unscaled(&map, Role::Color)),
            normal_map: match normal {
                Some(map) => self.unscaled(&map, Role::Data),
                None => bump.and_then(|map| self.bump_as_normals(&map)),
            },
            height_map: height.and_then(|map| self.heights(&map)),
            ..Material::default()
        }
    }

    fn bump_as_normals(&mut self, map: &Map) -> Option<Arc<Image>> {
        if is_grey(&*self.image(map, Role::Data)?) {
            let why = "is ignored: it holds heights, not normals; name it with `disp` to displace";
            self.warnings.add(map.line, &format!("the bump map {} {why}", quoted(&map.path)));
            return None;
        }
        self.unscaled(map, Role::Data)
    }

    fn heights(&mut self, map: &Map) -> Option<HeightMap> {
        let (scale, midpoint) = (map.gain * map.strength, -map.base / map.gain);
        if !(scale.is_finite() && midpoint.is_finite()) {
            self.warnings.add(map.line, "the displacement is ignored: its gain is 0 or too large");
            return None;
        }
        Some(HeightMap::new(self.image(map, Role::Data)?, scale, midpoint))
    }

    fn unscaled(&mut self, map: &Map, role: Role) -> Option<Arc<Image>> {
        if [map.base, map.gain, map.strength] != [0.0, 1.0, 1.0] {
            self.warnings.add(map.line, "`-mm` and `-bm` are ignored except on `disp`");
        }
        self.image(map, role)
    }

    fn image(&mut self, map: &Map, role: Role) -> Option<Arc<Image>> {
        let file = self.folders.iter().find_map(|folder| paths::resolve(folder, &map.path));
        let why = match file.map(|file| self.images.get(file, role)) {
            Some(Ok(image)) => return Some(image),
            Some(Err(why)) => format!("is ignored: {why}"),
            None => "was not found".to_owned(),
        };
        self.warnings.add(map.line, &format!("the texture {} {why}", quoted(&map.path)));
        None
    }
}

fn is_grey(image: &Image) -> bool {
    match image.texels() {
        // JPEG leaves a little colour in a grey picture.
        Texels::Rgba8(all) => all.iter().all(|&[r, g, b, _]| r.abs_diff(b).max(g.abs_diff(b)) < 16),
        Texels::Grey32(_) => true,
        Texels::Rgba32(all) => all.iter().all(|&[r, g, b, _]| r == b && g == b),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Color,
    Data,
}

/// Each file is decoded once, however many materials name it.
#[derive(Default)]
struct Images {
    known: FxHashMap<(PathBuf, Role), Result<Arc<Image>, String>>,
    bytes: usize,
}

impl Images {
    fn get(&mut self, file: PathBuf, role: Role) -> Result<Arc<Image>, String> {
        let entry = self.known.entry((file, role)).or_insert_with_key(|(file, role)| {
            if self.bytes >= MAX_MAP_BYTES {
                return Err(format!("the maps are past the limit of {} MiB", MAX_MAP_BYTES >> 20));
            }
            let image = decode(file, *role).map_err(|error| error.cause.to_string())?;
            self.bytes += match image.texels() {
                Texels::Rgba8(all) => size_of_val(&all[..]),
                Texels::Grey32(all) => size_of_val(&all[..]),
                Texels::Rgba32(all) => size_of_val(&all[..]),
            };
            Ok(Arc::new(image))
        });
        entry.clone()
    }
}

#[cfg(feature = "images")]
fn decode(file: &Path, role: Role) -> Result<Image, FormatError> {
    match role {
        Role::Color => crate::formats::read_color_image(file),
        Role::Data => crate::formats::read_image(file),
    }
}

#[cfg(not(feature = "images"))]
fn decode(_: &Path, _: Role) -> Result<Image, FormatError> {
    Err(FormatError::feature_off("images"))
}
