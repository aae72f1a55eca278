//! What a caller may choose about the reading of a model.

/// Choices for [`read_with`](super::read_with).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A damaged part of a scene, such as a mesh, a crease, a subset or a joint, is an error.
    /// Otherwise it is skipped with a warning, and the rest is read.
    pub strict: bool,
    /// USD variants to select in place of the file's own. Naming one that the file lacks is an error.
    pub variants: Vec<Variant>,
}

/// A USD variant, selected on every prim whose variant set has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The name of the variant set.
    pub set: String,
    /// The name of the variant.
    pub name: String,
}

impl Variant {
    /// The variant `name` of `set`.
    pub fn new(set: impl Into<String>, name: impl Into<String>) -> Self {
        Self { set: set.into(), name: name.into() }
    }
}
