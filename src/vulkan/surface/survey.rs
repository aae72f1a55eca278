//! When `survey.comp` runs, and for what.
//!
//! Under an error bound, a lone instance is graded as its camera sees it, in the same pass that
//! measures its pose. Instances share a summary that holds for any view and lasts until the next
//! pose; only those of their patches that need many segments are then graded one by one.

use super::compute::{Dispatch, Recorder};
use super::{Surface, pending};
use crate::contract::{GRADE_DISPATCH_WORD, SurveyArguments, SurveyTask};
use crate::vulkan::barrier::Use;
use std::borrow::BorrowMut;

/// What a view asks of the survey.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    /// Anything but [`SurveyTask::Listed`].
    pub task: SurveyTask,
    pub lone: bool,
}

#[derive(Clone, Copy, Debug)]
struct Survey {
    task: SurveyTask,
    new_pose: bool,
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

    pub fn schedule(&mut self, Wanted { task, lone }: Wanted) {
        let serves = |last: Survey| {
            !last.in_view && (task == SurveyTask::Bounds || last.task == SurveyTask::Summary)
        };
        self.due = task == SurveyTask::Lone || !(self.current && self.last.is_some_and(serves));
        if self.due {
            // Other rates gain only tighter culling from a view, which is not worth a survey of its own.
            let in_view =
                task == SurveyTask::Lone || (task == SurveyTask::Bounds && lone && !self.current);
            let (new_pose, has_history) = (!self.current, self.last.is_some());
            self.last = Some(Survey { task, new_pose, has_history, in_view });
        }
        self.current = true;
    }
}

impl Surface {
    /// Ends with a barrier if it records anything.
    pub(super) fn record_surveys(recorder: &Recorder, surfaces: &[impl BorrowMut<Self>]) {
        Self::record_by_kind(recorder, surfaces, |surface| {
            let Survey { task, new_pose, has_history, in_view } =
                surface.surveys.last.filter(|_| surface.surveys.due)?;
            let [new_pose, has_history, in_view] = [new_pose, has_history, in_view].map(u32::from);
            Some(SurveyArguments { task: task as u32, new_pose, has_history, in_view })
        });
    }

    /// Grades the patches that `needs.comp` listed. Ends with a barrier if it records anything.
    pub(super) fn record_listed(recorder: &Recorder, surfaces: &[impl BorrowMut<Self>]) {
        Self::record_by_kind(recorder, surfaces, |surface| {
            let listed = SurveyArguments { task: SurveyTask::Listed as u32, ..Default::default() };
            (surface.tessellated?.task == SurveyTask::Summary).then_some(listed)
        });
    }

    fn record_by_kind(
        recorder: &Recorder,
        surfaces: &[impl BorrowMut<Self>],
        arguments: impl Fn(&Self) -> Option<SurveyArguments>,
    ) {
        let due = || pending(surfaces).filter_map(|(s, _)| Some((s, arguments(s)?)));
        let kinds = due().map(|(surface, _)| surface.kernels.surveys.len()).max().unwrap_or(0);
        // The kinds write different texels, but validation cannot know that without a barrier.
        for kind in 0..kinds {
            for (surface, arguments) in due() {
                let Some((_, patches)) = surface.kinds().nth(kind) else { continue };
                let (kernels, dispatch) =
                    (&surface.kernels.surveys[kind], Dispatch::new(patches, arguments));
                recorder.bind(surface);
                if arguments.task == SurveyTask::Listed as u32 {
                    recorder.run_indirect(
                        kernels.curvature,
                        dispatch,
                        surface,
                        GRADE_DISPATCH_WORD,
                    );
                } else if arguments.task == SurveyTask::Bounds as u32 {
                    recorder.run(kernels.bounds, dispatch, 1);
                } else {
                    recorder.run(kernels.curvature, dispatch, 1);
                }
            }
            recorder.barrier(Use::COMPUTE, Use::SHADERS);
        }
    }
}
