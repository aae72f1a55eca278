//! Sizes past which input is refused. Later releases may raise them.

/// Faces in one cage.
pub const MAX_FACES: usize = 1 << 22;
/// Points in one cage, and values in one face-varying channel.
pub const MAX_POINTS: usize = 1 << 24;
/// Face corners in one cage.
pub const MAX_CORNERS: usize = 1 << 24;
/// Sides of one face.
pub const MAX_FACE_SIZE: usize = 1024;
/// Faces around one vertex.
pub const MAX_VALENCE: usize = 1024;
/// Magnitude of a coordinate; squared lengths must stay finite in single precision.
pub const MAX_COORDINATE: f32 = 1e18;
/// Per-vertex attributes of four floats each.
pub const MAX_ATTRIBUTES: usize = 2;
/// Face subsets in one cage.
pub const MAX_SUBSETS: usize = 4096;
/// A rational patch's weights lie between this and its reciprocal.
pub const MAX_WEIGHT: f32 = 1000.0;
/// Levels of refinement of a four-point curve.
pub const MAX_CURVE_LEVELS: u32 = 6;
/// Levels of refinement.
pub const MAX_ISOLATION: u32 = 10;
/// Faces that refinement may make, over all levels.
pub const MAX_REFINED_FACES: usize = 1 << 23;
/// Bytes of one topology's tables.
pub const MAX_TABLE_BYTES: usize = 1 << 30;
/// Segments along one side of a patch. Past 64, the patch is drawn in tiles.
pub const MAX_SEGMENTS: u32 = 496;
/// Instances of one surface.
pub const MAX_INSTANCES: u32 = 65535;
/// Bytes of one capture.
pub const MAX_CAPTURE_BYTES: u64 = 3 << 29;
/// Width and height of an image.
pub const MAX_IMAGE_SIDE: u32 = 16384;
/// Texels in one image.
pub const MAX_IMAGE_TEXELS: u64 = 1 << 26;
/// Joints in one rig.
pub const MAX_JOINTS: usize = 4096;
/// Morph targets in one rig.
pub const MAX_MORPH_TARGETS: usize = 4096;
/// Objects in one glTF or USD scene, and prims on a USD stage.
pub const MAX_OBJECTS: usize = 1 << 20;
/// Levels of nesting in a glTF or USD file.
pub const MAX_SCENE_DEPTH: usize = 1024;
/// Numbers decoded from one glTF or USD scene, at four bytes each; images are not counted.
pub const MAX_SCENE_NUMBERS: usize = 1 << 28;
