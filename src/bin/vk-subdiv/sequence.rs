//! The output of `render` and `export`: one file, or numbered frames.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::model::Moment;

pub const MAX_FRAMES: u32 = 100_000;

/// A file name whose last run of `#`, if it has one, stands for the frame's number.
pub struct Sequence<'a> {
    pub path: &'a Path,
    pub frames: Option<u32>,
    pub fps: f32,
}

impl Sequence<'_> {
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.frames.is_none_or(|frames| frames == 1) || self.numbered_name().is_some(),
            "--frames needs an output name with # for the frame's number, such as frame_####.{}",
            self.path.extension().unwrap_or_default().display()
        );
        Ok(())
    }

    /// When each frame is. Unless their number is given, they run to the clip's end at `duration`.
    pub fn moments(&self, start: Moment, duration: f32) -> Result<Vec<Moment>> {
        // A clip that is a whole number of frames long keeps its last one despite rounding.
        let to_end = (((duration - start.seconds) * self.fps + 1e-3) as u32).saturating_add(1);
        let count = self.frames.unwrap_or(self.numbered_name().map_or(1, |_| to_end));
        ensure!(count <= MAX_FRAMES, "{count} frames are past the limit of {MAX_FRAMES}");
        let at = |frame| Moment { seconds: start.seconds + frame as f32 / self.fps, ..start };
        Ok((0..count).map(at).collect())
    }

    /// Where a frame goes. They count from 0.
    pub fn path(&self, frame: usize) -> PathBuf {
        let Some((head, after)) = self.numbered_name() else { return self.path.to_owned() };
        let before = head.trim_end_matches('#');
        let digits = head.len() - before.len() + 1;
        let number = frame.to_string();
        let zeros = "0".repeat(digits.saturating_sub(number.len()));
        self.path.with_file_name(format!("{before}{zeros}{number}{after}"))
    }

    fn numbered_name(&self) -> Option<(&str, &str)> {
        self.path.file_name()?.to_str()?.rsplit_once('#')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(path: &str) -> Sequence<'_> {
        Sequence { path: Path::new(path), frames: None, fps: 24.0 }
    }

    #[test]
    fn only_the_last_run_in_the_file_name_is_numbered() {
        assert_eq!(named("a#/b#_###.png").path(7), Path::new("a#/b#_007.png"));
        assert_eq!(named("#.png").path(123), Path::new("123.png"));
        assert_eq!(named("a#/b.png").path(0), Path::new("a#/b.png"));
    }

    #[test]
    fn frames_run_from_the_start_to_the_clips_end() {
        let count = |path, seconds, duration| {
            named(path).moments(Moment { clip: 0, seconds }, duration).map(|all| all.len()).ok()
        };
        assert_eq!(count("#.png", 0.0, 7.0 / 24.0), Some(8));
        assert_eq!(count("#.png", 0.5, 1.0), Some(13));
        assert_eq!(count("#.png", 2.0, 1.0), Some(1));
        assert_eq!(count("a.png", 0.0, 1.0), Some(1));
        assert_eq!(count("#.png", 0.0, 1e30), None);
    }
}
