//! Why a call on the device failed.

use crate::CageError;
use ash::vk;
use gpu_allocator::AllocationError;

/// A failure of the device, or a call that cannot be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the fields")]
pub enum Error {
    /// A Vulkan call failed.
    #[error("Vulkan failed: {0}")]
    Vulkan(#[from] vk::Result),
    /// The host's allocator refused.
    #[error("cannot allocate {bytes} bytes for the {what}: {source}")]
    Allocation { what: &'static str, bytes: u64, source: AllocationError },
    /// The device lacks a feature, or the host did not enable it.
    #[error("the device lacks {0}")]
    Unsupported(&'static str),
    /// A size is past the device's limit, the library's, or one set at creation.
    #[error("{what}: {needed} is more than the limit of {limit}")]
    TooLarge { what: &'static str, needed: u64, limit: u64 },
    /// An argument does not fit the object, or is out of range.
    #[error("{0}")]
    Invalid(String),
    /// A rig or a pose is faulty.
    #[error(transparent)]
    Cage(#[from] CageError),
    /// A host's GLSL did not compile; this is the compiler's message.
    #[error("the displacement function does not compile: {0}")]
    Compile(String),
    /// One of several surfaces in a `_all` call was refused; `index` is its place among them.
    #[error("surface {index}: {cause}")]
    InBatch { index: usize, cause: Box<Error> },
}

impl Error {
    /// Names the surface, if there is more than one that it could be.
    pub(super) fn in_batch(self, index: usize, count: usize) -> Self {
        if count > 1 { Self::InBatch { index, cause: Box::new(self) } } else { self }
    }

    pub(super) fn at_most(what: &'static str, needed: u64, limit: u64) -> Result<(), Self> {
        if needed > limit { Err(Self::TooLarge { what, needed, limit }) } else { Ok(()) }
    }

    pub(super) fn unless(holds: bool, message: &str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Invalid(message.into())) }
    }
}
