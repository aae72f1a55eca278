//! Curves given by their control points, for hair and wires.

use super::{CageError, validate};
use crate::limits::{MAX_CURVE_LEVELS, MAX_FACES, MAX_POINTS};
use glam::{Vec3, Vec4};

/// What a curve's points mean. In every basis an open curve runs from its first point to its last.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum CurveBasis {
    /// Cubic Bézier spans that share their ends: 3 n + 1 points, or 3 n if closed.
    Bezier,
    /// A uniform cubic B-spline. An open one continues as its own mirror image.
    #[default]
    BSpline,
    /// Pairs of a point on the curve and the tip of its tangent, point + tangent. As points, the
    /// tangents follow a skin.
    Hermite,
    /// A spline through the points; with all three numbers 0, [Catmull-Rom](Self::CATMULL_ROM).
    KochanekBartels {
        /// From −1 (slack) to 1 (taut).
        tension: f32,
        /// From −1 (tangents follow the next chord) to 1 (the previous one).
        bias: f32,
        /// From −1 (corners) through 0 (smooth) to 1 (inverted corners).
        continuity: f32,
    },
    /// The exact limit of Chaikin's corner cutting, a quadratic B-spline.
    Chaikin,
    /// The four-point scheme of Dyn, Levin and Gregory. Its limit is no polynomial, so cubics join
    /// the limit's points and tangents after some refinement.
    FourPoint {
        /// From 0 (straight lines) to 1/8; 1/16 is the smoothest.
        tension: f32,
        /// Steps of refinement, up to [`MAX_CURVE_LEVELS`]. Each doubles the cubics.
        levels: u32,
    },
}

impl CurveBasis {
    /// The usual spline through points.
    pub const CATMULL_ROM: Self =
        Self::KochanekBartels { tension: 0.0, bias: 0.0, continuity: 0.0 };
    /// The usual four-point curve.
    pub const FOUR_POINT: Self = Self::FourPoint { tension: 1.0 / 16.0, levels: 3 };

    /// How often each span is halved.
    pub(crate) fn levels(self) -> u32 {
        if let Self::FourPoint { levels, .. } = self { levels } else { 0 }
    }

    /// The spans of a curve of `size` points, or else what size it needs.
    pub(crate) fn spans(self, size: u32, closed: bool) -> Result<u32, &'static str> {
        let open = u32::from(!closed);
        let (fits, needs) = match (self, closed) {
            (Self::Bezier, false) => (size >= 4 && size % 3 == 1, "4, 7, 10, ..."),
            (Self::Bezier, true) => (size >= 3 && size.is_multiple_of(3), "3, 6, 9, ..."),
            (Self::Hermite, _) => (size >= 4 && size.is_multiple_of(2), "4, 6, 8, ..."),
            _ => (size >= 2, "2 or more"),
        };
        match self {
            _ if !fits => Err(needs),
            Self::Bezier => Ok(size / 3),
            Self::Hermite => Ok(size / 2 - open),
            Self::Chaikin => Ok(size),
            _ => Ok(size - open),
        }
    }

    fn check(self) -> Result<(), CageError> {
        let within = |parameter, value: f32, least: f32, most: f32| {
            let error = CageError::BasisParameter { parameter, least, most };
            if (least..=most).contains(&value) { Ok(()) } else { Err(error) }
        };
        match self {
            Self::KochanekBartels { tension, bias, continuity } => {
                within("tension", tension, -1.0, 1.0)?;
                within("bias", bias, -1.0, 1.0)?;
                within("continuity", continuity, -1.0, 1.0)
            }
            Self::FourPoint { tension, levels } => {
                within("tension", tension, 0.0, 0.125)?;
                within("levels", levels as f32, 0.0, MAX_CURVE_LEVELS as f32)
            }
            _ => Ok(()),
        }
    }
}

/// The parts of [`Curves`], not yet checked. Start from [`CurvesDesc::new`].
///
/// Each curve is a face, and each of its spans a Ptex face. The first texture coordinate runs
/// from 0 to 1 along a curve, evenly by spans.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CurvesDesc {
    /// The rest pose, curve after curve.
    pub points: Vec<Vec3>,
    /// The number of points of each curve.
    pub sizes: Vec<u32>,
    /// What the points mean.
    pub basis: CurveBasis,
    /// Every curve is a loop; its first point is not repeated.
    pub closed: bool,
    /// Per-point values, one list per attribute. They follow the basis at the ends of each span,
    /// and are linear between. The built-in shading takes the first as a linear RGBA colour.
    pub attributes: Vec<Vec<Vec4>>,
}

impl CurvesDesc {
    /// Open curves.
    pub fn new(points: Vec<Vec3>, sizes: Vec<u32>, basis: CurveBasis) -> Self {
        Self { points, sizes, basis, ..Self::default() }
    }
}

/// Curves whose sizes and numbers have been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Curves {
    desc: CurvesDesc,
}

impl Curves {
    /// Checks `desc`.
    ///
    /// # Errors
    /// The first curve whose size does not fit the basis, or the first element that is not finite
    /// or past a [limit](crate::limits).
    pub fn new(desc: CurvesDesc) -> Result<Self, CageError> {
        if desc.sizes.is_empty() {
            return Err(CageError::NoCurves);
        }
        desc.basis.check()?;
        let (mut points, mut cubics) = (0, 0);
        for (curve, &size) in desc.sizes.iter().enumerate() {
            let spans = desc.basis.spans(size, desc.closed);
            let spans = spans.map_err(|needs| CageError::CurveSize { curve, size, needs })?;
            points = (size as usize).saturating_add(points);
            validate::at_most("points", points, MAX_POINTS)?;
            cubics += (spans as usize) << desc.basis.levels();
        }
        validate::at_most("cubic pieces", cubics, MAX_FACES)?;
        validate::length("points", desc.points.len(), points)?;
        validate::numbers("point", &desc.points, validate::is_coordinate)?;
        validate::attributes(&desc.attributes, points)?;
        Ok(Self { desc })
    }

    /// The parts, as given.
    pub fn desc(&self) -> &CurvesDesc {
        &self.desc
    }

    /// The parts, to change and check again.
    pub fn into_desc(self) -> CurvesDesc {
        self.desc
    }
}
