//! Keyframes and the curves through them.

use glam::{Mat4, Quat, Vec2, Vec3, Vec4};
use std::ops::{Add, Mul};

/// Why keys do not make a track.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum TrackError {
    #[error("it has no keys")]
    Empty,
    #[error("it has {values} values for {times} times")]
    Length { times: usize, values: usize },
    #[error("the time of key {0} is not finite, or is before that of the key before")]
    Time(usize),
    #[error("the value of key {0} is not finite or not of the right size")]
    Value(usize),
}

/// What a key can hold.
pub(crate) trait Key {
    /// Whether this can be blended with `first`, the track's first value.
    fn is_sound(&self, first: &Self) -> bool;
}

/// A key that is blended by value.
pub(crate) trait Blend: Key + Copy + Add<Output = Self> + Mul<f32, Output = Self> {
    fn blend(self, to: Self, share: f32) -> Self {
        self * (1.0 - share) + to * share
    }

    /// Brings a key or a weighted sum of keys back among the valid values.
    fn settled(self) -> Self {
        self
    }
}

macro_rules! finite_keys {
    ($($key:ty),*) => {$(
        impl Key for $key {
            fn is_sound(&self, _: &Self) -> bool {
                self.is_finite()
            }
        }
    )*};
}
finite_keys!(f32, Vec2, Vec3, Vec4, Quat, Mat4);

impl Blend for f32 {}
impl Blend for Vec2 {}
impl Blend for Vec3 {}
impl Blend for Vec4 {}
impl Blend for Mat4 {}

impl Blend for Quat {
    fn blend(self, to: Self, share: f32) -> Self {
        self.settled().slerp(to.settled(), share)
    }

    fn settled(self) -> Self {
        Vec4::from(self).try_normalize().map_or(Self::IDENTITY, Self::from_vec4)
    }
}

impl Key for Vec<Vec3> {
    fn is_sound(&self, first: &Self) -> bool {
        self.len() == first.len() && self.iter().all(crate::cage::validate::is_coordinate)
    }
}

/// The rates of change, per second, on the two sides of a key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tangents<T> {
    pub incoming: T,
    pub outgoing: T,
}

/// How a value gets from one key to the next.
#[derive(Clone, Debug)]
pub(crate) enum Curve<T> {
    /// It holds until the next key.
    Step,
    /// A straight line; for rotations, the shorter arc.
    Linear,
    /// A Hermite spline, with tangents for each key.
    Cubic(Vec<Tangents<T>>),
}

/// A value over time. It holds before the first key and after the last.
#[derive(Clone, Debug)]
pub(crate) struct Track<T> {
    times: Vec<f32>,
    values: Vec<T>,
    curve: Curve<T>,
}

/// The keys on either side of a time.
struct Span {
    from: usize,
    to: usize,
    /// How far the time is from `from` to `to`.
    share: f32,
}

impl<T: Key> Track<T> {
    /// One value for each time, in seconds. Two keys at one time make a jump.
    pub fn new(times: Vec<f32>, values: Vec<T>, curve: Curve<T>) -> Result<Self, TrackError> {
        let tangents = if let Curve::Cubic(tangents) = &curve { Some(tangents) } else { None };
        if values.len() != times.len() || tangents.is_some_and(|all| all.len() != times.len()) {
            return Err(TrackError::Length { times: times.len(), values: values.len() });
        }
        let first = values.first().ok_or(TrackError::Empty)?;
        for (key, value) in values.iter().enumerate() {
            if !times[key].is_finite() || times[key] < times[key.saturating_sub(1)] {
                return Err(TrackError::Time(key));
            }
            let mut sides =
                tangents.iter().flat_map(|all| [&all[key].incoming, &all[key].outgoing]);
            if !value.is_sound(first) || !sides.all(|side| side.is_sound(first)) {
                return Err(TrackError::Value(key));
            }
        }
        Ok(Self { times, values, curve })
    }

    /// A value that never changes.
    pub fn constant(value: T) -> Self {
        Self { times: vec![0.0], values: vec![value], curve: Curve::Step }
    }

    /// The time of the last key.
    pub fn end(&self) -> f32 {
        self.times[self.times.len() - 1]
    }

    fn span(&self, seconds: f32) -> Span {
        let to = self.times.partition_point(|&time| time <= seconds);
        let from = to.saturating_sub(1);
        if to == 0 || to == self.times.len() || matches!(self.curve, Curve::Step) {
            return Span { from, to: from, share: 0.0 };
        }
        let share = (seconds - self.times[from]) / (self.times[to] - self.times[from]);
        Span { from, to, share }
    }
}

impl<T: Blend> Track<T> {
    /// The value at a time.
    pub fn at(&self, seconds: f32) -> T {
        let Span { from, to, share: t } = self.span(seconds);
        let (start, end) = (self.values[from], self.values[to]);
        match &self.curve {
            _ if t == 0.0 => start.settled(),
            Curve::Cubic(tangents) => {
                let (s, length) = (1.0 - t, self.times[to] - self.times[from]);
                let ends = start * (s * s * (1.0 + 2.0 * t)) + end * (t * t * (1.0 + 2.0 * s));
                let slopes = tangents[from].outgoing * s + tangents[to].incoming * -t;
                (ends + slopes * (s * t * length)).settled()
            }
            _ => start.blend(end, t),
        }
    }
}

impl Track<Vec<Vec3>> {
    /// Appends the points at a time. A point cache is held or linear, never cubic.
    pub fn points_at(&self, seconds: f32, out: &mut Vec<Vec3>) {
        let Span { from, to, share } = self.span(seconds);
        let pairs = self.values[from].iter().zip(&self.values[to]);
        out.extend(pairs.map(|(&start, &end)| start + (end - start) * share));
    }
}
