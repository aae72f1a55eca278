//! The file's JSON and the bytes that it refers to.

use crate::formats::input::read_bytes;
use crate::formats::tally::{Read, Tally, Within, fault};
use crate::formats::{FormatError, paths};
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf::json::validation::Checked;
use gltf::json::{self, Index, Root, Value, buffer::View, root::Get};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
/// The second has the first's fields, and newer codecs.
const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
pub(super) const VISIBILITY: &str = "KHR_node_visibility";
pub(super) const WEBP: &str = "EXT_texture_webp";
const UNDERSTOOD: [&str; 6] = [
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    INSTANCING,
    VISIBILITY,
    WEBP,
];
/// The starts of the names of extensions that leave the surface alone, even when required.
const COSMETIC: [&str; 4] = ["KHR_materials_", "KHR_lights_", "KHR_texture_", "EXT_texture_"];
const GLB_HEADER_BYTES: usize = 12;

pub(super) struct Document {
    pub root: Root,
    pub tally: Tally,
    folder: PathBuf,
    /// Each buffer, once something has needed it.
    buffers: Vec<OnceCell<Vec<u8>>>,
    /// The same for each compressed buffer view.
    #[cfg(feature = "meshopt")]
    unpacked: Vec<OnceCell<Vec<u8>>>,
}

/// An element as messages name it.
pub(super) fn place(kind: &str, number: usize, name: &Option<String>) -> String {
    match name {
        Some(name) => format!("{kind} {number} {name:?}"),
        None => format!("{kind} {number}"),
    }
}

/// The value of an enumerated `field`.
pub(super) fn known<T: Copy>(value: &Checked<T>, field: &str) -> Read<T> {
    match value {
        Checked::Valid(value) => Ok(*value),
        Checked::Invalid => Err(fault!("its {field} is not one that glTF defines")),
    }
}

/// The index that an extension has at a JSON `pointer`, if it has anything there.
pub(super) fn index_at<T>(fields: &Value, pointer: &str) -> Read<Option<Index<T>>> {
    let index = |value: &Value| {
        let number = value.as_u64().and_then(|number| u32::try_from(number).ok());
        number.map(Index::new).ok_or_else(|| fault!("its {} is not an index", &pointer[1..]))
    };
    fields.pointer(pointer).map(index).transpose()
}

/// `length` bytes from `offset`, if there are that many.
pub(super) fn part(bytes: &[u8], offset: u64, length: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
}

impl Document {
    pub fn open(path: &Path, tally: Tally) -> Read<Self> {
        let bytes = read_bytes(path)?;
        let (root, embedded) = match bytes.as_slice() {
            [] => return Err(fault!("the file is empty")),
            [b'g', b'l', b'T', b'F', ..] => {
                let glb = split_glb(&bytes)?;
                (parse(&glb.json).within("JSON chunk")?, glb.bin.map(Vec::from))
            }
            text => (parse(text)?, None),
        };
        if !root.asset.version.starts_with('2') {
            let why = format!("it is glTF {:?}; only version 2 is read", root.asset.version);
            return Err(FormatError::unsupported(why));
        }
        let mut buffers = vec![OnceCell::new(); root.buffers.len()];
        if let Some(embedded) = embedded
            && root.buffers.first().is_some_and(|buffer| buffer.uri.is_none())
        {
            buffers[0] = embedded.into();
        }
        let folder = path.parent().unwrap_or(path).to_owned();
        let document = Self {
            #[cfg(feature = "meshopt")]
            unpacked: vec![OnceCell::new(); root.buffer_views.len()],
            root,
            tally,
            folder,
            buffers,
        };
        document.check_extensions()?;
        Ok(document)
    }

    fn check_extensions(&self) -> Read<()> {
        let mut required = self.root.extensions_required.iter().filter(is_foreign);
        if let Some(name) =
            required.find(|name| !COSMETIC.iter().any(|start| name.starts_with(start)))
        {
            return Err(match name.as_str() {
                DRACO => FormatError::feature_off("draco"),
                name if MESHOPT.contains(&name) => FormatError::feature_off("meshopt"),
                _ => FormatError::unsupported(format!(
                    "it requires the extension {name:?}; export it without that"
                )),
            });
        }
        Ok(())
    }

    pub fn warn_of_extensions(&self) {
        for name in self.root.extensions_used.iter().filter(is_foreign) {
            self.tally.warn("extensions", format!("{name:?} is ignored"));
        }
    }

    /// The element of a `kind` that an index names.
    pub fn get<T>(&self, index: Index<T>, kind: &str) -> Read<&T>
    where
        Root: Get<T>,
    {
        self.root.get(index).ok_or_else(|| fault!("{kind} {index} does not exist"))
    }

    /// A buffer view's bytes, decompressed.
    pub fn view(&self, index: Index<View>) -> Read<&[u8]> {
        let view = self.get(index, "bufferView")?;
        #[cfg(feature = "meshopt")]
        if let Some(fields) =
            MESHOPT.iter().find_map(|name| view.extensions.as_ref()?.others.get(*name))
        {
            let cell = &self.unpacked[index.value()];
            if let Some(bytes) = cell.get() {
                return Ok(bytes);
            }
            let bytes = super::meshopt::decode(self, index, fields);
            let bytes = bytes.within(format_args!("bufferView {index}"))?;
            return Ok(cell.get_or_init(|| bytes));
        }
        let offset = view.byte_offset.map_or(0, |offset| offset.0);
        self.stored(index, view.buffer, offset, view.byte_length.0)
    }

    /// The part of a buffer that a `view` names.
    pub fn stored(
        &self,
        view: Index<View>,
        buffer: Index<json::Buffer>,
        offset: u64,
        length: u64,
    ) -> Read<&[u8]> {
        let bytes = self.buffer(buffer)?;
        part(bytes, offset, length).ok_or_else(|| {
            let held = bytes.len();
            fault!("bufferView {view} needs {length} bytes from byte {offset} of buffer {buffer}, which has {held}")
        })
    }

    fn buffer(&self, index: Index<json::Buffer>) -> Read<&[u8]> {
        let uri = self.get(index, "buffer")?.uri.as_deref();
        let cell = &self.buffers[index.value()];
        if let Some(bytes) = cell.get() {
            return Ok(bytes);
        }
        let uri = uri.ok_or_else(|| fault!("buffer {index} has no URI and no binary chunk"))?;
        let bytes = self.fetch(uri).within(format_args!("buffer {index}"))?;
        self.tally.spend(bytes.len() / size_of::<f32>())?;
        Ok(cell.get_or_init(|| bytes))
    }

    /// The bytes of a data URI or a local file. Nothing is fetched from a network.
    pub fn fetch(&self, uri: &str) -> Read<Vec<u8>> {
        let unescaped = percent_encoding::percent_decode_str;
        if let Some(data) = uri.strip_prefix("data:") {
            let (kind, data) =
                data.split_once(',').ok_or_else(|| fault!("its data URI has no comma"))?;
            let data: Vec<_> = unescaped(data).collect();
            if !kind.ends_with(";base64") {
                return Ok(data);
            }
            let config = GeneralPurposeConfig::new()
                .with_decode_padding_mode(DecodePaddingMode::Indifferent);
            let decoded = GeneralPurpose::new(&base64::alphabet::STANDARD, config).decode(data);
            return decoded.map_err(|error| fault!("its data URI is not base64: {error}"));
        }
        let path = paths::resolve(&self.folder, &unescaped(uri).decode_utf8_lossy())
            .or_else(|| paths::resolve(&self.folder, uri));
        read_bytes(&path.ok_or_else(|| fault!("the file {uri:?} was not found"))?)
    }
}

/// Whether an extension is one that this build does not read.
fn is_foreign(name: &&String) -> bool {
    match name.as_str() {
        DRACO => !cfg!(feature = "draco"),
        name if MESHOPT.contains(&name) => !cfg!(feature = "meshopt"),
        name => !UNDERSTOOD.contains(&name),
    }
}

fn split_glb(bytes: &[u8]) -> Read<gltf::Glb<'_>> {
    // The crate overflows on a stated length that is less than the header's.
    let stated = bytes
        .get(8..)
        .and_then(|rest| rest.first_chunk())
        .map(|&word| u32::from_le_bytes(word) as usize);
    match stated {
        Some(stated) if (GLB_HEADER_BYTES..=bytes.len()).contains(&stated) => {
            gltf::Glb::from_slice(&bytes[..stated])
                .map_err(|error| fault!("the GLB container is damaged: {error}"))
        }
        Some(stated) => {
            Err(fault!("the GLB header states {stated} bytes, but the file has {}", bytes.len()))
        }
        None => Err(fault!("the file ends within the GLB header")),
    }
}

fn parse(text: &[u8]) -> Read<Root> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    Root::from_slice(text).or_else(|error| {
        let relaxed = json::deserialize::from_slice(text).map(relax);
        relaxed
            .and_then(json::deserialize::from_value)
            .map_err(|_| fault!("it is not valid glTF: {error}"))
    })
}

/// Mends what glTF allows and the crate does not: scenes without nodes, and channels without one.
fn relax(mut root: Value) -> Value {
    fn list<'a>(owner: &'a mut Value, key: &str) -> Option<&'a mut Vec<Value>> {
        owner.get_mut(key)?.as_array_mut()
    }
    for scene in list(&mut root, "scenes").into_iter().flatten().filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let animations = list(&mut root, "animations").into_iter().flatten();
    for channels in animations.filter_map(|animation| list(animation, "channels")) {
        channels.retain(|channel| channel.pointer("/target/node").is_some());
    }
    root
}
