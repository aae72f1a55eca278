//! Lets `headless::Offscreen` tell why a picture is empty.
//!
//! A pipeline knows its target only by a handle, so it cannot see that the target's depth is
//! cleared to 0, where a forward test passes nothing. It cannot refuse either, since the host may
//! clear the depth anew. So it leaves a note for the thread that records.

use super::PipelineDesc;
use ash::vk::CompareOp;
use std::cell::Cell;

thread_local! {
    static FORWARD_DEPTH: Cell<bool> = const { Cell::new(false) };
}

/// Called for each pipeline that is about to draw.
pub(super) fn note(desc: &PipelineDesc) {
    if matches!(desc.depth_compare, Some(CompareOp::LESS | CompareOp::LESS_OR_EQUAL)) {
        FORWARD_DEPTH.set(true);
    }
}

/// Whether this thread has drawn with a test that keeps the smaller depth, since it last asked.
#[cfg(feature = "headless")]
pub(crate) fn take_forward_depth_note() -> bool {
    FORWARD_DEPTH.take()
}
