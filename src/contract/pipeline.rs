//! What a pipeline is given: bindings, push constants and specialisation constants.

use super::{StateLayout, TableLayout, ViewParams};
use glam::{Mat4, Vec2, Vec4};

contract! {
    constants {
        /// Rows of a joint's matrix.
        JOINT_TEXELS: u32 = 3;
    }
    codes {
        /// Descriptor set 0.
        Binding {
            Params,
            TableTexels,
            TableWords,
            Indices,
            State,
            Work,
            DisplacementMap,
            WritableState,
            WritableWork,
        }
        /// Descriptor set 1 of `pose.comp`.
        PoseBinding { Points, Controls }
        /// How a surface is displaced.
        DisplacementKind { None, Height, ObjectVector, TangentVector, Custom }
        /// The public `Shading`.
        ShadingKind { Lit, Headlight, Normals, Levels, Patches, ReflectionLines, Flat }
        /// What `survey.comp` is run for.
        SurveyTask {
            /// Each patch's bounds.
            Bounds,
            /// Those, and a summary of its curvature that serves any view.
            Summary,
            /// Those, and its grid in the view of a lone instance.
            Lone,
            /// The grids of the patches and instances that `needs.comp` listed.
            Listed,
        }
    }
    words {
        DrawFlags {
            cull_frustum: bool = 1,
            cull_back: bool = 1,
            /// The draw is of the listed tiles, not of whole patches.
            tiles: bool = 1,
            base_normals: bool = 1,
            has_normal_map: bool = 1,
        }
    }
    records {
        /// Where a map's image lies in texture space, whose t is 1 - v.
        MapPlace {
            /// The value beyond a set of UDIM tiles.
            fallback: Vec4,
            /// The image's top left corner.
            origin: Vec2,
            /// The shares of the image that one tile and one texel take.
            tile_size: Vec2,
            texel_size: Vec2,
            is_udim: u32,
            unused: u32,
        }
        /// The uniform block.
        Params {
            tables: TableLayout,
            states: StateLayout,
            tessellation: ViewParams,
            displacement_place: MapPlace,
        }
        /// A draw's push constants. Hosts may read the first two and the last.
        DrawConstants {
            view_projection: Mat4,
            /// Homogeneous: w is 0 for a parallel projection.
            eye: Vec4,
            first_patch: u32,
            patch_count: u32,
            /// Each instance is drawn as `chunks` Vulkan instances of `chunk` patches.
            chunk: u32,
            chunks: u32,
            first_instance: u32,
            instance_count: u32,
            /// `DrawFlags`.
            flags: u32,
            kind: u32,
            user: Vec4,
        }
        /// The items of a dispatch. A kernel's push constants are this, then its arguments.
        Job { first: u32, count: u32 }
        PoseArguments {
            /// Where the points lie, in floats. A stride of 0 takes the rest pose.
            first: u32,
            stride: u32,
            /// Per point, the texels at which its morph offsets and its influences start. The
            /// next point's end them.
            rig_words: u32,
            joints: u32,
            has_morphs: u32,
        }
        NormalArguments {
            /// Per normal, its first triangle; the next normal's ends them.
            start_words: u32,
            /// Per triangle, its points from the normal's vertex on, and the normal in its frame.
            triangles: u32,
            coordinates: u32,
        }
        SurveyArguments {
            /// A `SurveyTask`.
            task: u32,
            new_pose: u32,
            /// An earlier pose's samples are there to take motion from.
            has_history: u32,
            /// The normal cone is taken about a lone instance's line of sight.
            in_view: u32,
        }
    }
}

specialisation! {
    /// The highest degree of any edge's curve.
    edge_degree: int,
    /// A `DisplacementKind`.
    displacement: int,
    /// Each a `Basis`.
    uv_basis: int,
    attribute_basis: int,
    attributes: int,
    /// Some patch covers parts of several Ptex faces.
    polygons: bool,
    rational: bool,
    /// The surface keeps its previous pose.
    motion: bool,
    /// Some side meets two finer patches.
    transitions: bool,
    output_uv: bool,
    output_tangent: bool,
    output_ptex: bool,
    output_attributes: int,
    output_motion: bool,
    /// A `ShadingKind`.
    shading: int,
    /// `survey.comp` measures curvature, not only bounds.
    curvature: bool,
    /// See `quirks.glsl`.
    recompiles_for_uniforms: bool,
    /// `lit.frag` drops what is less opaque than `draw.user.a`.
    cutouts: bool,
}

// The documented offset of a host's own push constants, and the least size that Vulkan guarantees.
const _: () = assert!(std::mem::offset_of!(DrawConstants, user) == 112);
const _: () = assert!(size_of::<DrawConstants>() == 128);
