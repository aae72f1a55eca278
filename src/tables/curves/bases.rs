//! Each basis as stencils that make Bézier points. Equations are those of Real-Time Rendering.

use crate::CurveBasis;
use crate::tables::stencils::Stencils;

/// What an index past a polygon's ends means.
#[derive(Clone, Copy, PartialEq)]
enum Ends {
    Closed,
    /// The point as far inside, reflected through the end.
    Mirrored,
    /// The end itself.
    Repeated,
}

/// One curve's control points, as indices of a pose's points.
pub(super) struct Polygon {
    points: Vec<u32>,
    ends: Ends,
}

impl Polygon {
    pub fn new(points: Vec<u32>, basis: CurveBasis, closed: bool) -> Self {
        let ends = match basis {
            _ if closed => Ends::Closed,
            CurveBasis::BSpline | CurveBasis::FourPoint { .. } => Ends::Mirrored,
            _ => Ends::Repeated,
        };
        Self { points, ends }
    }

    fn point(&self, index: isize) -> u32 {
        let count = self.points.len() as isize;
        let closed = self.ends == Ends::Closed;
        self.points
            [if closed { index.rem_euclid(count) } else { index.clamp(0, count - 1) } as usize]
    }

    fn add_term(&self, index: isize, weight: f32, terms: &mut Vec<(u32, f32)>) {
        let end = index.clamp(0, self.points.len() as isize - 1);
        if self.ends == Ends::Mirrored && end != index {
            self.add_term(end, 2.0 * weight, terms);
            return self.add_term(2 * end - index, -weight, terms);
        }
        let point = self.point(index);
        match terms.iter_mut().find(|(known, _)| *known == point) {
            Some((_, sum)) => *sum += weight,
            None => terms.push((point, weight)),
        }
    }

    /// The point at `centre`, moved towards others: each is its distance in the polygon and a weight.
    fn moved(&self, centre: isize, towards: &[(isize, f32)], stencils: &mut Stencils) -> u32 {
        let origin = self.point(centre);
        let mut terms = vec![(origin, 0.0)];
        towards.iter().for_each(|&(step, weight)| self.add_term(centre + step, weight, &mut terms));
        terms[0].1 = 0.0;
        match terms.iter().all(|&(_, weight)| weight == 0.0) {
            true => origin,
            false => stencils.push(&terms),
        }
    }

    /// One step of the four-point scheme (17.59).
    pub fn refine(&mut self, tension: f32, stencils: &mut Stencils) {
        let mask = [(-1, -tension), (1, 0.5 + tension), (2, -tension)];
        let count = 2 * self.points.len() as isize - isize::from(self.ends != Ends::Closed);
        let point = |index: isize| match index % 2 {
            0 => self.point(index / 2),
            _ => self.moved(index / 2, &mask, stencils),
        };
        self.points = (0..count).map(point).collect();
    }

    /// Three Bézier points for each cubic, and the last point.
    pub fn bezier_points(
        &self,
        basis: CurveBasis,
        cubics: u32,
        stencils: &mut Stencils,
    ) -> Vec<u32> {
        let mut points = Vec::with_capacity(3 * cubics as usize + 1);
        let closed = self.ends == Ends::Closed;
        for index in 0..3 * cubics as isize + isize::from(!closed) {
            points.push(self.bezier_point(basis, index / 3, index % 3, stencils));
        }
        if closed {
            points.push(points[0]);
        }
        points
    }

    /// Point 0, 1 or 2 of cubic `i`.
    fn bezier_point(&self, basis: CurveBasis, i: isize, k: isize, stencils: &mut Stencils) -> u32 {
        const THIRD: f32 = 1.0 / 3.0;
        let mut moved = |centre, towards: &[(isize, f32)]| self.moved(centre, towards, stencils);
        // In the Hermite forms, point 1 leaves the start and point 2 comes back from the end.
        let (knot, third) = if k == 2 { (i + 1, -THIRD) } else { (i, THIRD) };
        match (basis, k) {
            (CurveBasis::Bezier, _) => self.point(3 * i + k),
            (CurveBasis::BSpline, 0) => moved(i, &[(-1, THIRD / 2.0), (1, THIRD / 2.0)]),
            (CurveBasis::BSpline, _) => moved(i, &[(1, k as f32 * THIRD)]),
            // The parabola from the middle of one side to the next, raised to a cubic.
            (CurveBasis::Chaikin, 0) => moved(i, &[(-1, 0.5)]),
            (CurveBasis::Chaikin, _) => moved(i, &[(2 * k - 3, THIRD / 2.0)]),
            (CurveBasis::Hermite, 0) => self.point(2 * i),
            (CurveBasis::Hermite, _) => moved(2 * knot, &[(1, third)]),
            (CurveBasis::KochanekBartels { .. } | CurveBasis::FourPoint { .. }, 0) => self.point(i),
            // 17.22.
            (CurveBasis::KochanekBartels { tension, bias, continuity }, _) => {
                let (scale, c) = (third * (1.0 - tension) / 2.0, continuity * third.signum());
                let (before, after) = ((1.0 + bias) * (1.0 + c), (1.0 - bias) * (1.0 - c));
                moved(knot, &[(-1, -scale * before), (1, scale * after)])
            }
            // The limit curve's derivative at a control point.
            (CurveBasis::FourPoint { tension, .. }, _) => {
                let scale = third / (1.0 - 4.0 * tension);
                let (near, far) = (scale / 2.0, -scale * tension);
                moved(knot, &[(-2, -far), (-1, -near), (1, near), (2, far)])
            }
        }
    }
}
