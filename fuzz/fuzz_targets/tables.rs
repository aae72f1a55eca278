//! The cage's checks and the table builders, on small cages of any connectivity.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use vk_subdiv::glam::{Vec2, Vec3, Vec4};
use vk_subdiv::{
    BoundaryRule, Cage, CageDesc, Corner, Crease, CreaseRule, CreaseScalar, FaceVarying, Isolation,
    Method, Rules, Scheme, TableOptions, Tables, TriangleRule, UvRule,
};

const SHARPNESSES: &[f32] = &[10.0, 1.0, 0.5, 2.0, 2.75, 0.0, 1e-6, 9.5, -1.0, f32::INFINITY];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = Unstructured::new(bytes);
    let (Ok(options), Ok(desc)) = (options(&mut input), cage(&mut input)) else { return };
    let Ok(cage) = Cage::new(desc) else { return };
    if let Ok(tables) = Tables::new(&cage, &options) {
        assert_eq!(tables.point_count(), cage.points().len());
        assert!(tables.stats().patch_count() > 0);
    }
});

fn options(input: &mut Unstructured) -> Result<TableOptions> {
    let levels = Isolation::Levels(input.int_in_range(0..=4)?);
    let others = [Isolation::Auto, Isolation::Tolerance(0.05), Isolation::Segments(5)];
    let isolation = if input.ratio(3, 4)? { levels } else { *input.choose(&others)? };
    Ok(TableOptions::new(*input.choose(Method::ALL)?, isolation))
}

fn rules(input: &mut Unstructured) -> Result<Rules> {
    use {BoundaryRule as Boundary, UvRule as Uv};
    let mut rules = Rules::default();
    rules.scheme = *input.choose(&[Scheme::CatmullClark, Scheme::Loop, Scheme::Bilinear])?;
    rules.boundary =
        *input.choose(&[Boundary::EdgeOnly, Boundary::EdgeAndCorner, Boundary::None])?;
    let partly_linear = [Uv::CornersOnly, Uv::CornersPlus1, Uv::CornersPlus2, Uv::Boundaries];
    rules.uv = *input.choose(&[&[Uv::All, Uv::None], &partly_linear[..]].concat())?;
    rules.crease = *input.choose(&[CreaseRule::Uniform, CreaseRule::Chaikin])?;
    rules.triangle = *input.choose(&[TriangleRule::CatmullClark, TriangleRule::Smooth])?;
    Ok(rules)
}

fn cage(input: &mut Unstructured) -> Result<CageDesc> {
    let mut desc = CageDesc::default();
    desc.rules = rules(input)?;
    let points: u32 = input.int_in_range(1..=20)?;
    // Few places, so that points coincide and faces lose their area.
    let scale = *input.choose(&[1.0, 0.0, 1e-30, 1e17])?;
    let place = |k: u32| scale * Vec3::new((k % 3) as f32, (k / 3 % 3) as f32, (k % 2) as f32);
    desc.points = (0..points).map(place).collect();

    let mut sides = Vec::new();
    for _ in 0..input.int_in_range(1..=12)? {
        let size = *input.choose(&[4, 3, 5, 6, 9])?;
        let face = (0..size).map(|_| input.int_in_range(0..=points - 1));
        let face = face.collect::<Result<Vec<_>>>()?;
        sides.extend((0..size).map(|k| [face[k], face[(k + 1) % size]]));
        desc.face_sizes.push(size as u32);
        desc.face_vertices.extend(face);
    }
    while !input.is_empty() {
        tag(&mut desc, &sides, input)?;
    }
    Ok(desc)
}

fn tag(desc: &mut CageDesc, sides: &[[u32; 2]], input: &mut Unstructured) -> Result<()> {
    let corner = input.choose_index(sides.len())?;
    let (vertices @ [from, to], sharpness) = (sides[corner], *input.choose(SHARPNESSES)?);
    let faces = desc.face_sizes.len();
    match input.int_in_range(0..=7)? {
        0 | 1 => desc.creases.push(Crease { vertices, sharpness }),
        2 => desc.corners.push(Corner { vertex: from, sharpness }),
        3 => desc.crease_scalars.push(CreaseScalar { from, to, value: sharpness / 10.0 }),
        4 => desc.holes.push((corner % faces) as u32),
        5 => desc.attributes.push(desc.points.iter().map(|p| Vec4::from((*p, 1.0))).collect()),
        6 => {
            desc.subsets.resize(faces, 0);
            desc.subsets[corner % faces] = from;
        }
        _ => {
            let uvs = desc.uvs.get_or_insert_with(|| FaceVarying {
                values: (0..32).map(|k| Vec2::new((k % 5) as f32, (k / 5) as f32) / 8.0).collect(),
                indices: desc.face_vertices.clone(),
            });
            uvs.indices[corner] = input.int_in_range(0..=32)?;
        }
    }
    Ok(())
}
