//! Seeded random cages: a simple shape, edited at random, then tagged at random.

use super::shapes::{self, sides};
use fastrand::Rng;
use std::collections::BTreeMap;
use vk_subdiv::glam::{Vec2, Vec3, vec2, vec3};
use vk_subdiv::{
    BoundaryRule, CageDesc, Corner, Crease, CreaseRule, FaceVarying, INFINITELY_SHARP, Scheme,
    TriangleRule, UvRule,
};

/// What a random cage may have. The default is a closed, untagged Catmull-Clark cage.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recipe {
    /// Loop gets triangles only; the others get triangles, quads and larger faces.
    pub scheme: Scheme,
    /// Boundaries, under any of the boundary rules.
    pub open: bool,
    /// Fins, flipped faces, faces that meet at a vertex alone, and unused vertices.
    pub non_manifold: bool,
    /// Creases and corners, under any of the crease and triangle rules.
    pub sharp: bool,
    pub holes: bool,
    /// UVs with seams and darts, under any of the UV rules.
    pub uvs: bool,
}

impl Recipe {
    pub fn everything(scheme: Scheme) -> Self {
        Self { scheme, open: true, non_manifold: true, sharp: true, holes: true, uvs: true }
    }

    /// A cage of up to about 100 faces and a few units across. Some face always has a surface.
    pub fn cage(self, seed: u64) -> CageDesc {
        let mut editor = Editor::new(seed, self.open);
        for _ in 0..editor.rng.u32(0..8) {
            editor.edit(self.open);
        }
        if self.non_manifold {
            (0..editor.rng.u32(0..3)).for_each(|_| editor.damage());
        }
        if self.scheme == Scheme::Loop {
            editor.triangulate();
        }
        let Editor { mut rng, mut points, faces } = editor;
        for point in &mut points {
            *point += 0.08 * (2.0 * vec3(rng.f32(), rng.f32(), rng.f32()) - 1.0);
        }
        let mut desc = shapes::with_scheme(shapes::polygons(points, &faces), self.scheme);
        if self.sharp {
            sharpen(&mut desc, &mut rng);
        }
        if self.holes {
            desc.holes = (1..faces.len() as u32).filter(|_| rng.u32(0..12) == 0).collect();
        }
        if self.uvs {
            unwrap(&mut desc, &faces, &mut rng);
        }
        if self.open {
            use BoundaryRule::*;
            desc.rules.boundary = pick(&mut rng, &[EdgeOnly, EdgeAndCorner, None]);
            let reference = super::reference::Reference::new(&shapes::cage(desc.clone()));
            if !(0..faces.len()).any(|face| reference.has_surface(face)) {
                desc.rules.boundary = EdgeOnly;
            }
        }
        desc
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(0..choices.len())]
}

fn sharpen(desc: &mut CageDesc, rng: &mut Rng) {
    desc.rules.crease = pick(rng, &[CreaseRule::Uniform, CreaseRule::Chaikin]);
    desc.rules.triangle = pick(rng, &[TriangleRule::CatmullClark, TriangleRule::Smooth]);
    let sharpness = |rng: &mut Rng| match rng.u32(0..4) {
        0 => INFINITELY_SHARP,
        1 => rng.u32(1..4) as f32,
        _ => 3.0 * rng.f32(),
    };
    let share = 0.5 * rng.f32();
    for vertices in shapes::edges(desc) {
        if rng.f32() < share {
            desc.creases.push(Crease { vertices, sharpness: sharpness(rng) });
        }
    }
    for vertex in 0..desc.points.len() as u32 {
        if rng.f32() < 0.3 * share {
            desc.corners.push(Corner { vertex, sharpness: sharpness(rng) });
        }
    }
}

/// Each face joins the chart of the nearest of a few sites; stray corners add slits and darts.
fn unwrap(desc: &mut CageDesc, faces: &[Vec<u32>], rng: &mut Rng) {
    use UvRule::*;
    desc.rules.uv = pick(rng, &[None, CornersOnly, CornersPlus1, CornersPlus2, Boundaries, All]);
    let sites: Vec<_> = (0..rng.u32(1..5)).map(|_| pick(rng, &desc.points)).collect();
    let mut uvs = FaceVarying::<Vec2>::default();
    let mut known = BTreeMap::new();
    for face in faces {
        let distance = |&site: &usize| sites[site].distance(centre(&desc.points, face));
        let nearest = (0..sites.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        for &vertex in face {
            let chart = nearest.filter(|_| rng.u32(0..25) > 0);
            uvs.indices.push(*known.entry((vertex, chart)).or_insert_with(|| {
                let offset = 0.1 * (chart.unwrap_or(4) as f32 + vec2(rng.f32(), rng.f32()));
                uvs.values.push(0.15 * desc.points[vertex as usize].truncate() + 0.25 + offset);
                uvs.values.len() as u32 - 1
            }));
        }
    }
    desc.uvs = Some(uvs);
}

fn centre(points: &[Vec3], face: &[u32]) -> Vec3 {
    face.iter().map(|&vertex| points[vertex as usize]).sum::<Vec3>() / face.len() as f32
}

struct Editor {
    rng: Rng,
    points: Vec<Vec3>,
    faces: Vec<Vec<u32>>,
}

impl Editor {
    fn new(seed: u64, open: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let start = match rng.u32(0..if open { 10 } else { 6 }) {
            0 => shapes::cube(),
            1 => shapes::tetrahedron(),
            2 => shapes::icosahedron(),
            3 => shapes::dodecahedron(),
            4 => shapes::torus(rng.u32(3..7), rng.u32(3..6)),
            5 => shapes::bipyramid(rng.u32(3..12)),
            6 => shapes::pole(rng.u32(3..10)),
            _ => shapes::grid(rng.u32(1..6), rng.u32(1..5)),
        };
        Self { rng, faces: shapes::faces(&start), points: start.points }
    }

    /// Takes out a random face, turned to start at a random corner.
    fn take_face(&mut self) -> Vec<u32> {
        let mut face = self.faces.swap_remove(self.rng.usize(0..self.faces.len()));
        let turn = self.rng.usize(0..face.len());
        face.rotate_left(turn);
        face
    }

    fn add_point(&mut self, point: Vec3) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// Adds a point above `face`, between its centre and the centre of `towards`.
    fn add_above(&mut self, face: &[u32], towards: &[u32]) -> u32 {
        let at = |vertex: u32| self.points[vertex as usize];
        let area: Vec3 = sides(face).map(|[a, b]| at(a).cross(at(b))).sum();
        let foot = centre(&self.points, face).lerp(centre(&self.points, towards), 0.6);
        self.add_point(foot + 0.3 * area.length().sqrt() * area.normalize_or_zero())
    }

    /// The face that runs along `side`, and the corner where it starts to.
    fn find(&self, side: [u32; 2]) -> Option<(usize, usize)> {
        let mut faces = self.faces.iter().enumerate();
        faces.find_map(|(number, face)| Some((number, sides(face).position(|s| s == side)?)))
    }

    /// One change that keeps the cage manifold.
    fn edit(&mut self, open: bool) {
        let mut face = self.take_face();
        match self.rng.u32(0..6) {
            0 => self.cut(face),
            1 => self.poke(&face),
            2 => {
                // A vertex of valence 2 on the first side.
                let middle = self.add_point(centre(&self.points, &face[..2]));
                if let Some((other, corner)) = self.find([face[1], face[0]]) {
                    self.faces[other].insert(corner + 1, middle);
                }
                face.insert(1, middle);
                self.faces.push(face);
            }
            3 if open && self.is_inland(&face) => {}
            _ => {
                let top: Vec<_> = face.iter().map(|&v| self.add_above(&face, &[v])).collect();
                let walls = sides(&face).zip(sides(&top)).map(|([a, b], [c, d])| vec![a, b, d, c]);
                self.faces.extend(walls);
                self.faces.push(top);
            }
        }
    }

    /// Whether no boundary touches a face that has been taken out.
    fn is_inland(&self, face: &[u32]) -> bool {
        let all = || self.faces.iter().flat_map(|other| sides(other)).chain(sides(face));
        let mut leaving = all().filter(|side| face.contains(&side[0]));
        leaving.all(|[a, b]| all().any(|side| side == [b, a]))
    }

    fn poke(&mut self, face: &[u32]) {
        let tip = self.add_above(face, face);
        self.faces.extend(sides(face).map(|[a, b]| vec![a, b, tip]));
    }

    /// Cuts a triangle off the face; pokes it if that would double an edge.
    fn cut(&mut self, mut face: Vec<u32>) {
        let (a, c) = (face[0], face[2]);
        if face.len() == 3 || self.find([a, c]).or(self.find([c, a])).is_some() {
            return self.poke(&face);
        }
        self.faces.push(vec![a, face.remove(1), c]);
        self.faces.push(face);
    }

    fn triangulate(&mut self) {
        while let Some(number) = self.faces.iter().position(|face| face.len() > 3) {
            let face = self.faces.swap_remove(number);
            self.cut(face);
        }
    }

    /// One change that makes the cage non-manifold, or leaves a vertex unused.
    fn damage(&mut self) {
        let mut face = self.take_face();
        let above = [0, 1, 2].map(|k| self.add_above(&face, &face[k..=k]));
        let [a, b, c] = [face[0], face[1], face[2]];
        match self.rng.u32(0..4) {
            0 => face.reverse(),
            1 => self.faces.push(vec![a, above[1], above[2]]),
            2 => self.faces.push(vec![a, b, above[1], above[0]]),
            _ => {
                self.faces.extend([vec![a, b, above[1], above[0]], vec![b, c, above[2], above[1]]])
            }
        }
        self.faces.push(face);
    }
}
