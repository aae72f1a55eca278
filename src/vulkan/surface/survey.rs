//! When `survey.comp` runs: it samples a new pose's rim, and measures the patches.
//!
//! A lone instance is measured as its camera sees it, which ignores errors along the line of
//! sight and saves about a quarter of the triangles. Instances share one measure that holds for
//! any view, and that lasts until the next pose.

use super::compute::{Job, Recorder};
use super::{Surface, pending};
use crate::vulkan::barrier::Use;
use std::borrow::BorrowMut;

#[derive(Clone, Copy, Debug)]
struct Survey {
    new_pose: bool,
    /// An earlier pose's samples are there to take motion from.
    has_history: bool,
    in_view: bool,
}

#[derive(Debug, Default)]
pub(super) struct Surveys {
    last: Option<Survey>,
    /// The last survey was of the present pose.
    current: bool,
    /// The last survey is still to be recorded.
    due: bool,
}

impl Surveys {
    pub fn outdate(&mut self) {
        self.current = false;
    }

    pub fn plan(&mut self, lone: bool, bounds_error: bool) {
        // Other rates gain only tighter culling, which is not worth a survey of its own.
        let in_view = lone && (bounds_error || !self.current);
        self.due = !self.current || in_view || self.last.is_some_and(|last| last.in_view);
        if self.due {
            self.last =
                Some(Survey { new_pose: !self.current, has_history: self.last.is_some(), in_view });
        }
        self.current = true;
    }
}

impl Surface {
    /// Ends with a barrier if it records anything.
    pub(super) fn record_surveys(recorder: &Recorder, surfaces: &[impl BorrowMut<Self>]) {
        let due = || {
            pending(surfaces)
                .filter_map(|(s, _)| Some((s, s.surveys.last.filter(|_| s.surveys.due)?)))
        };
        let kinds = due().map(|(surface, _)| surface.kernels.survey.len()).max().unwrap_or(0);
        // The kinds write different texels, but validation cannot know that without a barrier.
        for kind in 0..kinds {
            for (surface, survey) in due() {
                let Some((_, patches)) = surface.kinds().nth(kind) else { continue };
                let arguments =
                    [survey.new_pose, survey.has_history, survey.in_view].map(u32::from);
                recorder.bind(surface);
                recorder.run(surface.kernels.survey[kind], Job::new(patches, &arguments), 1);
            }
            recorder.barrier(Use::COMPUTE, Use::SHADERS);
        }
    }
}
