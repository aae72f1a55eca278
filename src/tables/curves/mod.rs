//! Curves of any basis as cubic Bézier pieces, whose points `refine.comp` makes for each pose.
//! The twin is `glsl/kinds/curve.glsl`.

mod bases;

use super::pack::{Packer, Patch, PatchList};
use super::stencils::Stencils;
use super::topology::Cell;
use super::{Channels, NormalTable, Parts, Stats, TableError, Tables};
use crate::contract::{Basis, CurveDetail, FIRST_ATTRIBUTE_CHANNEL, Kind};
use crate::{CurveBasis, Curves, CurvesDesc};
use bases::Polygon;

impl Tables {
    /// Builds the tables for curves, which are drawn and captured as lines. A pose has one point
    /// for each of theirs.
    ///
    /// # Errors
    /// The result would pass a [limit](crate::limits).
    pub fn from_curves(curves: &Curves) -> Result<Self, TableError> {
        let desc = curves.desc();
        let levels = desc.basis.levels();
        let mut stencils = Stencils::new(desc.points.len());
        let polygons = refined_polygons(desc, &mut stencils);

        let (mut packer, mut list) = (Packer::default(), PatchList::default());
        let (mut ptex_faces, mut span_ends) = (Vec::new(), Vec::new());
        for (face, (polygon, &size)) in (0..).zip(polygons.iter().zip(&desc.sizes)) {
            let spans = desc.basis.spans(size, desc.closed).expect("the sizes were checked");
            let cubics = spans << levels;
            let points = polygon.bezier_points(desc.basis, cubics, &mut stencils);
            let step = f64::from(CurveDetail::MOST.end) / f64::from(cubics);
            let along = |cubic: u32| (f64::from(cubic) * step).round() as u32;
            for cubic in 0..cubics {
                let net = std::array::from_fn(|k| points[3 * cubic as usize + k]);
                let cell = Cell {
                    origin: [(cubic % (1 << levels)) as u16, 0],
                    depth: levels as u8,
                    ..Cell::whole(ptex_faces.len() as u32 + (cubic >> levels))
                };
                let detail =
                    packer.word(CurveDetail { start: along(cubic), end: along(cubic + 1) });
                let source = packer.indices([net]);
                list.patches.push(Patch { source, detail, ..Patch::new(Kind::Curve, face, cell) });
            }
            let knot = |span: usize| points[(3 * span) << levels] as usize;
            span_ends.extend((0..spans as usize).map(|span| [knot(span), knot(span + 1)]));
            ptex_faces.resize(span_ends.len(), face);
        }
        stencils.end_stage();

        let channels = pack_attributes(desc, &stencils, &span_ends, &mut packer)?;
        let stats = Stats { refined_points: stencils.rows.len(), ..Stats::default() };
        let normals = NormalTable::default();
        Parts { points: &desc.points, subsets: &[], ptex_faces, list, stencils, normals, channels }
            .finish(packer, stats)
    }
}

fn refined_polygons(desc: &CurvesDesc, stencils: &mut Stencils) -> Vec<Polygon> {
    let mut end = 0;
    let polygon = |&size: &u32| {
        end += size;
        Polygon::new((end - size..end).collect(), desc.basis, desc.closed)
    };
    let mut polygons: Vec<_> = desc.sizes.iter().map(polygon).collect();
    if let CurveBasis::FourPoint { tension, levels } = desc.basis {
        for _ in 0..levels {
            polygons.iter_mut().for_each(|polygon| polygon.refine(tension, stencils));
            stencils.end_stage();
        }
    }
    polygons
}

fn pack_attributes(
    desc: &CurvesDesc,
    stencils: &Stencils,
    span_ends: &[[usize; 2]],
    packer: &mut Packer,
) -> Result<Channels, TableError> {
    let mut channels = Channels::default();
    for given in &desc.attributes {
        let mut values = given.clone();
        stencils.apply(&mut values);
        let corners = span_ends.iter().flat_map(|&[start, end]| [start, end, end, start]);
        let channel = FIRST_ATTRIBUTE_CHANNEL + channels.attributes;
        channels.attributes += 1;
        channels.attribute = Basis::Linear;
        packer.layout.channel_records[channel as usize] =
            packer.vectors(corners.map(|point| values[point]));
        packer.check()?;
    }
    Ok(channels)
}
