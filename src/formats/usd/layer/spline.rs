//! Splines: a number over time, through knots with tangents. They are drawn as straight pieces.

use crate::formats::tally::{Read, fault};
use glam::DVec2;
use std::ops::RangeInclusive;

/// How far the straight pieces may stray from a curve, as a share of the span of its values.
const TOLERANCE: f64 = 1e-5;
/// A curve is halved at least this often, since an S has its middle on its chord, and at most this often.
const HALVINGS: RangeInclusive<u32> = 2..=10;
/// Loops can ask for any number of keys in a few bytes.
const MAX_KEYS: usize = 1 << 20;

#[derive(Clone, Default)]
pub(crate) struct Spline {
    /// Each tangent is a third of its segment wide, whatever it says.
    pub hermite: bool,
    pub before: Beyond,
    pub after: Beyond,
    pub inner_loop: Option<InnerLoop>,
    pub knots: Vec<Knot>,
}

/// What lies past the first or the last knot.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Beyond {
    Nothing,
    #[default]
    Held,
    /// The slope at the end goes on.
    Linear,
    Sloped(f64),
    /// The whole curve again, each copy starting at the value where the last ended.
    Repeat,
    /// The whole curve again, as it is.
    Reset,
    /// The whole curve again, every other copy backwards.
    Oscillate,
}

/// The knots from `start` up to `end`, copied `before` and `after` times, each copy `rise` higher.
#[derive(Clone, Copy)]
pub(crate) struct InnerLoop {
    pub start: f64,
    pub end: f64,
    pub before: i32,
    pub after: i32,
    pub rise: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Knot {
    pub time: f64,
    /// The value just before the knot.
    pub arriving: f64,
    pub value: f64,
    pub incoming: Tangent,
    pub outgoing: Tangent,
    pub next: Segment,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tangent {
    /// In time.
    pub width: f64,
    pub slope: f64,
}

/// How the value gets to the next knot.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Segment {
    Nothing,
    #[default]
    Held,
    Linear,
    Curve,
}

/// An end of a straight piece. Two at one time make a jump.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub time: f64,
    pub value: Option<f64>,
}

fn point(time: f64, value: f64) -> Point {
    Point { time, value: Some(value) }
}

fn check_count(count: f64) -> Read<()> {
    if count <= MAX_KEYS as f64 {
        Ok(())
    } else {
        Err(fault!("its spline needs more than the limit of {MAX_KEYS} keys"))
    }
}

impl Spline {
    /// Points by rising time, between which the spline is straight over all of `span`.
    pub fn flattened(&self, span: RangeInclusive<f64>) -> Read<Vec<Point>> {
        let knots = self.unrolled()?;
        let (Some(first), Some(last)) = (knots.first(), knots.last()) else {
            return Ok(Vec::new());
        };
        let mut inside = Vec::new();
        for [from, to] in knots.array_windows() {
            self.add_segment(from, to, &mut inside);
            check_count(inside.len() as f64)?;
        }
        let ends = Ends {
            inside: &inside,
            period: last.time - first.time,
            rise: last.arriving - first.arriving,
            middle: first.time.midpoint(last.time),
        };
        let slope_before = knots.first_chunk().map_or(0.0, |pair| end_slope(pair, 0));
        let slope_after = knots.last_chunk().map_or(0.0, |pair| end_slope(pair, 1));
        let (start, end) = (point(first.time, first.arriving), point(last.time, last.value));
        let before =
            ends.extension(self.before, start, slope_before, span.start().min(first.time))?;
        let after = ends.extension(self.after, end, slope_after, span.end().max(last.time))?;
        Ok([before, inside, vec![end], after].concat())
    }

    /// The knots in order, with the copies of the inner loop.
    fn unrolled(&self) -> Read<Vec<Knot>> {
        let mut knots = self.knots.clone();
        let inner = self.inner_loop.filter(|inner| {
            inner.end > inner.start && knots.iter().any(|knot| knot.time == inner.start)
        });
        if let Some(InnerLoop { start, end, before, after, rise }) = inner {
            let (before, after) = (i64::from(before.max(0)), i64::from(after.max(0)));
            let looped: Vec<_> =
                knots.iter().copied().filter(|knot| (start..end).contains(&knot.time)).collect();
            check_count((before + after + 2) as f64 * looped.len() as f64)?;
            let shift = |copy: i64| copy as f64 * (end - start);
            knots
                .retain(|knot| !(start + shift(-before)..=end + shift(after)).contains(&knot.time));
            for copy in -before..=after + 1 {
                // The loop closes with one more copy of its first knot.
                let copied = looped.iter().filter(|knot| copy <= after || knot.time == start);
                knots.extend(copied.map(|knot| Knot {
                    time: knot.time + shift(copy),
                    arriving: knot.arriving + copy as f64 * rise,
                    value: knot.value + copy as f64 * rise,
                    ..*knot
                }));
            }
        }
        for knot in &knots {
            let Knot { time, arriving, value, incoming, outgoing, .. } = *knot;
            let sides = [incoming.width, incoming.slope, outgoing.width, outgoing.slope];
            if !([time, arriving, value].iter().chain(&sides)).all(|number| number.is_finite()) {
                return Err(fault!("a knot of its spline is not finite"));
            }
        }
        knots.sort_by(|a, b| a.time.total_cmp(&b.time));
        knots.dedup_by_key(|knot| knot.time);
        Ok(knots)
    }

    /// Adds both ends of a segment, and what lies between.
    fn add_segment(&self, from: &Knot, to: &Knot, points: &mut Vec<Point>) {
        if from.next == Segment::Nothing {
            return points.extend([from.time, to.time].map(|time| Point { time, value: None }));
        }
        points.push(point(from.time, from.value));
        if from.next == Segment::Curve {
            let length = to.time - from.time;
            let widths = if self.hermite {
                DVec2::splat(length / 3.0)
            } else {
                length * forward(DVec2::new(from.outgoing.width, to.incoming.width) / length)
            };
            let (start, end) =
                (DVec2::new(from.time, from.value), DVec2::new(to.time, to.arriving));
            let curve = [
                start,
                start + widths.x * DVec2::new(1.0, from.outgoing.slope),
                end - widths.y * DVec2::new(1.0, to.incoming.slope),
                end,
            ];
            let span = curve.iter().map(|point| (point.y - start.y).abs()).fold(0.0, f64::max);
            add_inner_points(curve, span * TOLERANCE, 0, points);
        }
        points.push(point(
            to.time,
            if from.next == Segment::Held { from.value } else { to.arriving },
        ));
    }
}

/// Shortens two tangents alike, given as shares of their segment, until time never runs backwards.
fn forward(widths: DVec2) -> DVec2 {
    let widths = widths.max(DVec2::ZERO);
    let (a, b) = (widths.x, widths.y);
    // The time's derivative touches zero on the ellipse a² + ab + b² − 2a − 2b + 1 = 0.
    let most = (a + b + (a * b).sqrt()) / (a * a + a * b + b * b);
    if most < 1.0 { widths * most } else { widths }
}

/// Adds points of a Bézier curve in time and value, without its ends.
fn add_inner_points(curve: [DVec2; 4], tolerance: f64, halvings: u32, points: &mut Vec<Point>) {
    let [a, b, c, d] = curve;
    let (ab, bc, cd) = (a.midpoint(b), b.midpoint(c), c.midpoint(d));
    let (abc, bcd) = (ab.midpoint(bc), bc.midpoint(cd));
    let middle = abc.midpoint(bcd);
    let strays = |at: DVec2| (at - a).perp_dot(d - a).abs() > tolerance * (d.x - a.x);
    if halvings < *HALVINGS.start() || halvings < *HALVINGS.end() && (strays(b) || strays(c)) {
        add_inner_points([a, ab, abc, middle], tolerance, halvings + 1, points);
        points.push(point(middle.x, middle.y));
        add_inner_points([middle, bcd, cd, d], tolerance, halvings + 1, points);
    }
}

/// The slope at one end of a segment: 0 for its start, 1 for its end.
fn end_slope(pair: &[Knot; 2], end: usize) -> f64 {
    let [from, to] = pair;
    match from.next {
        _ if pair[end].arriving != pair[end].value => 0.0,
        Segment::Linear => (to.arriving - from.value) / (to.time - from.time),
        Segment::Curve => [from.outgoing.slope, to.incoming.slope][end],
        Segment::Held | Segment::Nothing => 0.0,
    }
}

/// The part of a spline between its first and last knots, which loops copy.
struct Ends<'a> {
    inside: &'a [Point],
    period: f64,
    rise: f64,
    middle: f64,
}

impl Ends<'_> {
    /// The points from the end `edge` as far as the time `reach`, by rising time.
    fn extension(&self, beyond: Beyond, edge: Point, slope: f64, reach: f64) -> Read<Vec<Point>> {
        let distance = reach - edge.time;
        let along = |slope: f64| edge.value.map(|value| value + slope * distance);
        let (near, far) = match beyond {
            _ if distance == 0.0 => return Ok(Vec::new()),
            Beyond::Nothing => (None, None),
            Beyond::Linear => (edge.value, along(slope)),
            Beyond::Sloped(slope) => (edge.value, along(slope)),
            Beyond::Repeat | Beyond::Reset | Beyond::Oscillate if self.period > 0.0 => {
                return self.copies(beyond, distance);
            }
            _ => (edge.value, edge.value),
        };
        let (near, far) = (Point { value: near, ..edge }, Point { time: reach, value: far });
        Ok(if distance < 0.0 { vec![far, near] } else { vec![near, far] })
    }

    fn copies(&self, beyond: Beyond, distance: f64) -> Read<Vec<Point>> {
        let count = (distance.abs() / self.period).ceil();
        check_count(count * self.inside.len() as f64)?;
        let mut points = Vec::new();
        for copy in if distance < 0.0 { -(count as i64)..=-1 } else { 1..=count as i64 } {
            let rise = if beyond == Beyond::Repeat { copy as f64 * self.rise } else { 0.0 };
            let shift = copy as f64 * self.period;
            let moved = |time: f64, from: &Point| Point {
                time: time + shift,
                value: from.value.map(|value| value + rise),
            };
            if beyond == Beyond::Oscillate && copy % 2 != 0 {
                points.extend(
                    self.inside.iter().rev().map(|at| moved(2.0 * self.middle - at.time, at)),
                );
            } else {
                points.extend(self.inside.iter().map(|at| moved(at.time, at)));
            }
        }
        Ok(points)
    }
}
