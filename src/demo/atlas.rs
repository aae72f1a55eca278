//! Where each kind of surface lies in the maps. Parts of one kind share a chart.

use glam::{Vec2, vec2};

/// The share of a chart's length that holds the tube; its caps lie beyond.
const TUBE: f32 = 0.97;
/// Painted border round each chart, so that filtering does not mix two of them.
const GUTTER: f32 = 1.0 / 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chart {
    Body,
    /// A fan of four ribs.
    Wing,
    /// A fan of three ribs.
    Fin,
    /// Ridged.
    Horn,
    /// Smooth.
    Spike,
    Jaw,
    Eye,
}

/// A place on a tube. Both numbers run from 0 to 1.
#[derive(Clone, Copy)]
pub struct Spot {
    pub along: f32,
    pub around: f32,
}

impl Chart {
    const ALL: [Self; 7] =
        [Self::Body, Self::Wing, Self::Fin, Self::Horn, Self::Spike, Self::Jaw, Self::Eye];

    /// The least and greatest corners, gutter included. Together the cells fill the unit square.
    fn cell(self) -> [Vec2; 2] {
        let [left, bottom, right, top] = match self {
            Self::Body => [0, 0, 8, 4],
            Self::Wing => [0, 4, 3, 8],
            Self::Fin => [3, 4, 5, 8],
            Self::Horn => [5, 4, 7, 5],
            Self::Spike => [7, 4, 8, 5],
            Self::Jaw => [5, 5, 8, 6],
            Self::Eye => [5, 6, 8, 8],
        };
        [vec2(left as f32, bottom as f32) / 8.0, vec2(right as f32, top as f32) / 8.0]
    }

    /// `along` may pass 1 a little, into the room for caps.
    pub fn uv(self, spot: Spot) -> Vec2 {
        let [min, max] = self.cell();
        min + GUTTER + vec2(spot.along * TUBE, spot.around) * (max - min - 2.0 * GUTTER)
    }

    /// What a texel shows. Gutters wrap round the tube and repeat its ends.
    pub fn at(uv: Vec2) -> (Self, Spot) {
        let holds = |chart: &Self| uv.cmplt(chart.cell()[1]).all();
        let chart = Self::ALL.into_iter().find(holds).unwrap_or(Self::Eye);
        let [min, max] = chart.cell();
        let inside = (uv - min - GUTTER) / (max - min - 2.0 * GUTTER);
        (chart, Spot { along: (inside.x / TUBE).clamp(0.0, 1.0), around: inside.y.rem_euclid(1.0) })
    }
}
