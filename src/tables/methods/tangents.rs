//! Limit tangents of Catmull-Clark sectors, which several patches are built on.

use crate::tables::rings::{Mask, Sector, quad_eigenvalue};
use std::f64::consts::FRAC_PI_2;

/// Two vectors that span a tangent plane; spoke j runs along cos(jθ) x + sin(jθ) y.
pub(super) struct TangentPlane {
    pub x: Mask,
    pub y: Mask,
    pub angle: f64,
}

impl TangentPlane {
    pub fn along(&self, j: isize) -> Mask {
        let (sin, cos) = (self.angle * j as f64).sin_cos();
        cos * &self.x + sin * &self.y
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { x: factor * self.x, y: factor * self.y, ..self }
    }

    /// Of a closed sector, at the length that Loop and Schaefer give it.
    pub fn smooth(sector: &Sector) -> Self {
        let (n, angle) = (sector.faces as f64, sector.angle());
        let h = (angle / 2.0).cos();
        let root = (4.0 + h * h).sqrt();
        let towards = |direction: f64| {
            let weight = |j: f64| (angle * j - direction).cos() / (n * root);
            sector.sum(|j| {
                (root + h) * weight(j as f64) * sector.e(j) + weight(j as f64 + 0.5) * sector.d(j)
            })
        };
        Self { x: towards(0.0), y: towards(FRAC_PI_2), angle }
    }

    /// Of an open sector of two or more faces, after Loop and Schaefer's appendix. `divisor`
    /// sets the length across the crease.
    pub fn biermann(sector: &Sector, divisor: f64) -> Self {
        let c = sector.angle().cos();
        let ends = -(1.0 + 2.0 * c) * ((1.0 + c) / (1.0 - c)).sqrt();
        Self::across(sector, 4.0, ends, divisor)
    }

    /// The same under the plain crease rules, which are OpenSubdiv's: the left eigenvector of the
    /// sector's subdivision matrix, of unit length on an even layout.
    pub fn crease(sector: &Sector) -> Self {
        let eigenvalue = quad_eigenvalue(sector.angle().cos());
        let spokes = 16.0 * eigenvalue - 4.0;
        let sin = |j: isize| sector.direction(j).1;
        let total = |term: &dyn Fn(isize) -> f64| (0..sector.count()).map(term).sum::<f64>();
        let inner = (spokes + 2.0) * total(&sin);
        let ends = (eigenvalue * sin(1) - inner / 8.0) / (eigenvalue - 0.25);
        let length = total(&|j| spokes * sin(j).powi(2) + (sin(j) + sin(j + 1)).powi(2));
        Self::across(sector, spokes, ends, length)
    }

    fn across(sector: &Sector, spokes: f64, ends: f64, divisor: f64) -> Self {
        let sin = |j: isize| sector.direction(j).1;
        let inner = sector.sum(|j| {
            spokes * sin(j) * (sector.e(j) - sector.p())
                + (sin(j) + sin(j + 1)) * (sector.d(j) - sector.p())
        });
        let border = sector.e(0) + sector.e(sector.count()) - 2.0 * sector.p();
        Self {
            x: sector.crease_tangent(),
            y: (inner + ends * border) / divisor,
            angle: sector.angle(),
        }
    }

    /// The plane of a convex corner's two sharp edges.
    pub fn convex_corner(sector: &Sector) -> Self {
        let spoke = |j: isize| sector.e(j) - sector.p();
        Self { x: spoke(0), y: spoke(sector.count()), angle: sector.angle() / 2.0 }
    }
}
