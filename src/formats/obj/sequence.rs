//! Numbered OBJ files as a point cache.

use super::{read_model, read_still};
use crate::CageDesc;
use crate::cage::validate::at_most;
use crate::formats::{FormatError, folder_of};
use crate::scene::motion::first_clip;
use crate::scene::track::{Curve, Track};
use crate::scene::{Clip, Scene};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) const DEFAULT_FPS: f32 = 24.0;
/// Points in all the frames together.
const MAX_CACHED_POINTS: usize = 1 << 27;

/// Reads numbered OBJ files as one object with one clip.
///
/// `path` is any one frame, such as `walk_0007.obj`, or a pattern such as `walk_####.obj`. The
/// lowest number is at time 0 and gives the tags, UVs and materials; the others give only points,
/// which move linearly from frame to frame, also across gaps in the numbering.
///
/// # Errors
/// No file matches, `fps` is not positive, a frame cannot be [read](crate::formats::read), or its
/// faces are not those of the first.
pub fn read_obj_sequence(path: impl AsRef<Path>, fps: f32) -> Result<Scene, FormatError> {
    let path = path.as_ref();
    read(path, fps).map_err(|error| error.in_file(path))
}

pub(super) fn is_pattern(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b'#')) && !path.exists()
}

fn read(path: &Path, fps: f32) -> Result<Scene, FormatError> {
    if !(fps.is_finite() && fps > 0.0) {
        return Err(FormatError::invalid(format!("the frame rate must be above 0, not {fps}")));
    }
    let pattern = Pattern::of(path)?;
    let frames = pattern.frames(path)?;
    let first =
        frames.first().ok_or_else(|| FormatError::invalid("no file matches the pattern"))?;
    let mut scene = read_still(&first.path)?;
    let object = &mut scene.objects[0];
    let rest = object.cage.desc();
    at_most("cached points", rest.points.len().saturating_mul(frames.len()), MAX_CACHED_POINTS)?;
    let mut keys = vec![rest.points.clone()];
    let mut differs = None;
    for frame in &frames[1..] {
        let desc = read_model(&frame.path)?.cage.into_desc();
        same_topology(rest, &desc).map_err(|error| error.in_file(&frame.path))?;
        if desc.creases != rest.creases || desc.corners != rest.corners || desc.uvs != rest.uvs {
            differs.get_or_insert(frame.number);
        }
        keys.push(desc.points);
    }
    if let Some(number) = differs {
        let why = format!("frame {number} has other UVs or sharpness; the first frame's are kept");
        scene.warnings.push(why);
    }
    if keys.len() > 1 {
        let times = frames.iter().map(|frame| (frame.number - first.number) as f32 / fps);
        let track =
            Track::new(times.collect(), keys, Curve::Linear).map_err(FormatError::invalid)?;
        let name = pattern.before.trim_end_matches(['_', '.', '-', ' ']);
        if !name.is_empty() {
            object.name = name.to_owned();
        }
        scene.clips.push(Clip { name: object.name.clone(), duration: track.end() });
        object.motion.points = first_clip(Arc::new(track));
    }
    Ok(scene)
}

fn same_topology(first: &CageDesc, frame: &CageDesc) -> Result<(), FormatError> {
    let counts = |desc: &CageDesc| {
        format!("{} vertices and {} faces", desc.points.len(), desc.face_sizes.len())
    };
    let why = if counts(frame) != counts(first) {
        format!("the frame has {}, but the first has {}", counts(frame), counts(first))
    } else if frame.face_sizes != first.face_sizes || frame.face_vertices != first.face_vertices {
        "the frame's faces join other vertices than those of the first".to_owned()
    } else {
        return Ok(());
    };
    Err(FormatError::invalid(why))
}

/// A file name around its frame number.
struct Pattern {
    before: String,
    after: String,
}

struct NumberedFile {
    number: u64,
    path: PathBuf,
}

impl Pattern {
    /// The number is the last run of `#`s in a pattern, or of digits in a frame's name.
    fn of(path: &Path) -> Result<Self, FormatError> {
        let is_pattern = is_pattern(path);
        if !is_pattern {
            path.metadata()?;
        }
        let marks = |letter: char| if is_pattern { letter == '#' } else { letter.is_ascii_digit() };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let unnumbered = || FormatError::invalid("the file's name has no frame number and no `#`");
        let (start, after) = name.split_at(name.rfind(marks).ok_or_else(unnumbered)? + 1);
        Ok(Self { before: start.trim_end_matches(marks).to_owned(), after: after.to_owned() })
    }

    fn number_in(&self, name: &str) -> Option<u64> {
        let rest = name.strip_prefix(&self.before)?;
        let (digits, after) = rest.split_at_checked(rest.len().checked_sub(self.after.len())?)?;
        let fits = after.eq_ignore_ascii_case(&self.after) && !digits.starts_with('+');
        digits.parse().ok().filter(|_| fits)
    }

    /// The matching files beside `path`, in order.
    fn frames(&self, path: &Path) -> Result<Vec<NumberedFile>, FormatError> {
        let mut frames = Vec::new();
        for entry in folder_of(path).read_dir()? {
            let name = entry?.file_name();
            if let Some(number) = self.number_in(&name.to_string_lossy()) {
                frames.push(NumberedFile { number, path: path.with_file_name(name) });
            }
        }
        frames.sort_by_key(|frame| frame.number);
        match frames.windows(2).find(|pair| pair[0].number == pair[1].number) {
            Some([a, b]) => {
                let (number, a, b) = (a.number, a.path.display(), b.path.display());
                Err(FormatError::invalid(format!("both {a} and {b} are frame {number}")))
            }
            _ => Ok(frames),
        }
    }
}
