//! The colour and height maps. Patterns repeat round each tube, and all fade to one colour and
//! height where parts join, so that no seam shows.

use super::atlas::{Chart, Spot};
use super::body::{SIDES, SPINE, Socket};
use crate::scene::{HeightMap, Material};
use crate::{Image, Texels};
use glam::{FloatExt, Vec2, Vec3, vec2, vec3};
use std::f32::consts::{PI, TAU};
use std::sync::Arc;

const SIZE: u32 = 1024;

// Colours are sRGB, and are blended as such.
const DEEP: Vec3 = vec3(0.07, 0.27, 0.52);
const TEAL: Vec3 = vec3(0.10, 0.60, 0.66);
const MINT: Vec3 = vec3(0.42, 0.88, 0.76);
const CREAM: Vec3 = vec3(1.0, 0.93, 0.74);
const GOLD: Vec3 = vec3(1.0, 0.76, 0.28);
const CORAL: Vec3 = vec3(0.98, 0.42, 0.30);
const PLUM: Vec3 = vec3(0.56, 0.18, 0.46);
const INK: Vec3 = vec3(0.03, 0.04, 0.08);

#[derive(Clone, Copy)]
struct Paint {
    color: Vec3,
    /// From -1 to 1.
    height: f32,
}

/// What every joint between two parts fades to.
const JOINT: Paint = flat(TEAL);

const fn flat(color: Vec3) -> Paint {
    Paint { color, height: 0.0 }
}

impl Paint {
    fn mix(self, other: Self, share: f32) -> Self {
        let height = self.height.lerp(other.height, share);
        Self { color: self.color.lerp(other.color, share), height }
    }
}

/// Rises smoothly from 0 at `from` to 1 at `to`, which may be the smaller.
fn ramp(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

pub fn material(sockets: &[Socket]) -> Material {
    let hide = Hide::new(sockets);
    let texel = |number: u32| {
        let centre = vec2((number % SIZE) as f32, (SIZE - 1 - number / SIZE) as f32) + 0.5;
        let (chart, spot) = Chart::at(centre / SIZE as f32);
        let paint = match chart {
            Chart::Body => hide.paint(spot),
            Chart::Wing => fan(spot, 7.0),
            Chart::Fin => fan(spot, 5.0),
            Chart::Horn => horn(spot, 1.0),
            Chart::Spike => horn(spot, 0.0),
            Chart::Jaw => jaw(spot),
            Chart::Eye => eye(spot),
        };
        let color = paint.color.extend(1.0).to_array().map(|channel| (255.0 * channel + 0.5) as u8);
        (color, 0.5 + 0.5 * paint.height)
    };
    let (colors, heights) = (0..SIZE * SIZE).map(texel).unzip();
    let image = |texels| Arc::new(Image::new(SIZE, SIZE, texels).expect("the texels fill the map"));
    Material {
        name: "sea dragon".into(),
        color_map: Some(image(Texels::Rgba8(colors))),
        height_map: Some(HeightMap::new(image(Texels::Grey32(heights)), 0.06, 0.5)),
        ..Material::default()
    }
}

/// The trunk's skin: scales above, plates below.
struct Hide {
    /// The sockets near each span between two rings.
    sockets: Vec<Vec<Socket>>,
    /// Rows of scales from the tail to each ring. They lie closer where the trunk is thinner.
    rows: Vec<f32>,
}

impl Hide {
    fn new(sockets: &[Socket]) -> Self {
        let mut rows = vec![0.0];
        for pair in SPINE.windows(2) {
            let row_pitch = 0.055 + 0.11 * pair[0].half_height;
            rows.push(rows[rows.len() - 1] + pair[0].centre.distance(pair[1].centre) / row_pitch);
        }
        let near = |span: usize| {
            let reaches = |s: &Socket| s.ring <= span + 1 && span <= s.ring + s.length;
            sockets.iter().copied().filter(reaches).collect()
        };
        Self { sockets: (0..SPINE.len() - 1).map(near).collect(), rows }
    }

    fn paint(&self, spot: Spot) -> Paint {
        let ring = spot.along * (SPINE.len() - 1) as f32;
        let before = (ring as usize).min(SPINE.len() - 2);
        let between = ring - before as f32;
        let row = self.rows[before].lerp(self.rows[before + 1], between);
        let girth = SPINE[before].half_height.lerp(SPINE[before + 1].half_height, between);
        // 0 along the belly and 1 along the back, on either flank.
        let up = 1.0 - (2.0 * (spot.around + 0.5 / SIDES as f32).fract() - 1.0).abs();

        let ground = MINT.lerp(TEAL, ramp(0.25, 0.55, up)).lerp(DEEP, ramp(0.55, 1.0, up));
        let scaly = ramp(28.5, 24.5, ring) * ramp(1.0, 4.0, ring);
        let flank = flat(ground).mix(scales(vec2(row, 10.0 * up), ground), scaly);
        let plate = (PI * (0.5 * row + 3.0 * up * up)).sin().abs().sqrt();
        let plates = Paint { color: GOLD.lerp(CREAM, plate), height: 1.4 * plate - 0.6 };
        let belly = plates.mix(flat(PLUM.lerp(CORAL, 0.4)), ramp(25.0, 26.5, ring));
        let mut paint = belly.mix(flank, ramp(0.24, 0.27, up + 0.1 * ramp(23.0, 26.0, ring)));
        paint.height *= (girth / 0.7).min(1.0);

        let nostril = vec2(ring - 31.0, 9.0 * (up - 0.72)).length();
        paint.height += 1.6 * ramp(0.9, 0.4, nostril).min(0.6) - 1.9 * ramp(0.4, 0.1, nostril);
        paint.color = paint.color.lerp(INK, ramp(0.36, 0.2, nostril));

        let place = vec2(ring, spot.around * SIDES as f32);
        let ends = ring.min((SPINE.len() - 1) as f32 - ring);
        let gap =
            self.sockets[before].iter().map(|socket| distance(socket, place)).fold(ends, f32::min);
        JOINT.mix(paint, ramp(0.0, 0.45, gap))
    }
}

/// From a (ring, column) to a socket.
fn distance(socket: &Socket, place: Vec2) -> f32 {
    let half = 0.5 * vec2(socket.length as f32, socket.width as f32);
    let apart = (place - vec2(socket.ring as f32, socket.column as f32) - half).abs();
    let wrapped = vec2(apart.x, apart.y.min((SIDES as f32 - apart.y).abs()));
    (wrapped - half).max(Vec2::ZERO).length()
}

/// Round scales in staggered rows, each row lying over the one behind. `at` is (row, column).
fn scales(at: Vec2, ground: Vec3) -> Paint {
    // How far `at` is across the nearest scale of a row: 1 at its edge.
    let reach = |row: f32| {
        let column = at.y + 0.5 * row;
        vec2((at.x - row) / 1.15, (column - column.round()) / 0.56).length()
    };
    let row = at.x.floor();
    [row, row + 1.0, row + 2.0].into_iter().fold(flat(0.6 * ground), |under, row| {
        let (reach, exposed) = (reach(row), ramp(-0.8, 1.0, row - at.x));
        let color = (0.72 * ground).lerp(ground.lerp(MINT, 0.3), exposed);
        let shaded = Paint { color: under.color * (1.0 - 0.3 * ramp(1.3, 1.0, reach)), ..under };
        shaded.mix(Paint { color, height: 1.5 * exposed - 0.7 }, ramp(1.05, 0.8, reach))
    })
}

fn fan(spot: Spot, columns: f32) -> Paint {
    let side = spot.around * 2.0 * columns;
    let column = side.min(2.0 * columns - 1.0 - side).clamp(0.0, columns - 1.0);
    let from_rib = (column - 2.0 * (0.5 * column).round()).abs();
    let t = spot.along;
    let color = PLUM.lerp(CORAL, ramp(0.2, 0.62, t)).lerp(GOLD, ramp(0.6, 1.0, t));
    let ray = (3.0 * TAU * column).cos() * ramp(0.2, 0.6, t) * ramp(1.0, 0.9, t);
    let web = Paint { color: color * (0.96 + 0.04 * ray), height: 0.12 * ray };
    let rib = Paint { color: TEAL.lerp(DEEP, 0.5), height: 0.5 };
    let paint = web.mix(rib, ramp(0.2, 0.08, from_rib * (0.6 + t)));
    JOINT.mix(paint, ramp(0.12, 0.36, t)).mix(flat(GOLD), ramp(0.93, 1.0, t))
}

fn horn(spot: Spot, ridges: f32) -> Paint {
    let t = spot.along;
    let ridge = ridges * (12.0 * TAU * t).sin() * ramp(0.9, 0.4, t);
    let color = GOLD.lerp(CREAM, ramp(0.2, 0.8, t)) * (0.95 + 0.05 * ridge);
    JOINT.mix(Paint { color, height: 0.18 * ridge }, ramp(0.08, 0.2, t))
}

fn jaw(spot: Spot) -> Paint {
    // The socket's front side turns into the floor of the mouth.
    let up = (TAU * (spot.around - 0.35)).cos();
    let color =
        CREAM.lerp(MINT, ramp(-0.5, 0.0, up)).lerp(CORAL.lerp(PLUM, 0.3), ramp(0.5, 0.7, up));
    JOINT.mix(flat(color.lerp(MINT, ramp(0.8, 1.0, spot.along))), ramp(0.0, 0.3, spot.along))
}

fn eye(spot: Spot) -> Paint {
    let ring = 6.0 * spot.along;
    let streak = 0.95 + 0.05 * (24.0 * TAU * spot.around).sin();
    let iris = CORAL.lerp(GOLD, ramp(3.3, 4.1, ring)) * streak;
    let glint = vec2(ring - 5.0, 11.0 * (spot.around - 0.6)).length();
    let color = (TEAL.lerp(DEEP, ramp(0.5, 2.0, ring)))
        .lerp(INK, ramp(2.2, 2.8, ring))
        .lerp(iris, ramp(3.15, 3.4, ring))
        .lerp(INK, ramp(4.55, 4.65, ring))
        .lerp(Vec3::ONE, ramp(0.5, 0.42, glint));
    flat(color)
}
