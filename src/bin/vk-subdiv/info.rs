//! `vk-subdiv info`. It needs no device.

use std::collections::BTreeMap;

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use vk_subdiv::scene::Sample;
use vk_subdiv::{Cage, INFINITELY_SHARP};

use crate::args::CommonArgs;
use crate::console::{self, printable};
use crate::model::Model;
use crate::names::Named;
use crate::renderer::{Prototype, Settings, build_prototypes};

#[derive(Args)]
pub struct InfoArgs {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: CommonArgs,
}

pub fn run(args: &InfoArgs) -> Result<()> {
    let CommonArgs { model: source, surface, .. } = &args.common;
    let model = args.common.load()?;
    let moments = [source.moment(&model)?];
    let view = args.common.view(&model, moments[0], &moments)?;
    let settings = surface.settings(Settings::default());
    let prototypes = build_prototypes(&model, &settings, &view)?;
    let mut samples = Vec::new();
    model.sample(moments[0], &mut samples);
    let report = Report::new(&model, &prototypes, &samples);
    if args.json { console::print_json(&report) } else { console::print(&report.text()) }
}

// The fields of these structs are the JSON keys.

#[derive(Serialize)]
struct Report<'a> {
    model: &'a str,
    objects: usize,
    patches: usize,
    table_bytes: u64,
    clips: Vec<ClipReport<'a>>,
    cameras: Vec<&'a str>,
    cages: Vec<CageReport<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct ClipReport<'a> {
    name: &'a str,
    seconds: f32,
}

#[derive(Serialize)]
struct CageReport<'a> {
    objects: Vec<&'a str>,
    scheme: &'static str,
    method: Option<&'static str>,
    #[serde(flatten)]
    topology: Topology,
    joints: u32,
    morph_targets: usize,
    levels: Vec<LevelReport>,
    patches: usize,
    patches_by_kind: BTreeMap<&'static str, usize>,
    uniform_faces: u64,
    refined_points: usize,
    plans: usize,
    table_bytes: u64,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Topology {
    vertices: usize,
    faces: usize,
    faces_by_sides: BTreeMap<u32, usize>,
    creases: usize,
    semi_sharp_creases: usize,
    corners: usize,
    holes: usize,
    uvs: usize,
}

#[derive(Serialize)]
struct LevelReport {
    regular: usize,
    refined: usize,
    caps: usize,
}

impl<'a> Report<'a> {
    /// Objects that `samples` hide are left out.
    fn new(model: &'a Model, prototypes: &'a [Prototype], samples: &[Sample]) -> Self {
        let cages = prototypes.iter().map(|prototype| CageReport::new(model, prototype, samples));
        let cages: Vec<_> = cages.filter(|cage| !cage.objects.is_empty()).collect();
        let clips = model.scene.clips.iter();
        Self {
            model: &model.name,
            objects: samples.iter().filter(|sample| !sample.hidden).count(),
            patches: cages.iter().map(|cage| cage.patches * cage.objects.len()).sum(),
            table_bytes: cages.iter().map(|cage| cage.table_bytes).sum(),
            clips: clips.map(|it| ClipReport { name: &it.name, seconds: it.duration }).collect(),
            cameras: model.scene.cameras.iter().map(|camera| &*camera.name).collect(),
            cages,
            warnings: &model.scene.warnings,
        }
    }

    fn text(&self) -> String {
        let Self { objects, patches, .. } = self;
        let (name, bytes) = (printable(self.model), console::bytes(self.table_bytes));
        let mut text =
            format!("{name}: {objects} object(s), {patches} patches, {bytes} of tables\n");
        for (number, clip) in self.clips.iter().enumerate() {
            text += &format!("clip {number}: {:?}, {:.2} s\n", clip.name, clip.seconds);
        }
        for (number, name) in self.cameras.iter().enumerate() {
            text += &format!("camera {number}: {name:?}\n");
        }
        self.cages.iter().fold(text, |text, cage| text + "\n" + &cage.text())
    }
}

impl<'a> CageReport<'a> {
    fn new(model: &'a Model, prototype: &'a Prototype, samples: &[Sample]) -> Self {
        let shown = prototype.objects.iter().filter(|&&at| !samples[at].hidden);
        let (stats, rig) = (prototype.tables.stats(), prototype.rig.as_deref());
        let levels = stats.levels.iter();
        Self {
            objects: shown.map(|&at| &*model.scene.objects[at].name).collect(),
            scheme: if prototype.patches.is_some() {
                "none"
            } else {
                prototype.cage.desc().rules.scheme.label()
            },
            method: stats.method.map(Named::label),
            topology: Topology::of(&prototype.cage),
            joints: rig.and_then(|rig| rig.joints.as_ref()).map_or(0, |joints| joints.count),
            morph_targets: rig.map_or(0, |rig| rig.morph_targets.len()),
            levels: levels
                .map(|it| LevelReport { regular: it.regular, refined: it.refined, caps: it.caps })
                .collect(),
            patches: stats.patch_count(),
            patches_by_kind: stats.patches.iter().map(|it| (it.kind, it.count)).collect(),
            uniform_faces: stats.uniform_faces,
            refined_points: stats.refined_points,
            plans: stats.plans,
            table_bytes: stats.bytes,
            notes: &stats.notes,
        }
    }

    fn text(&self) -> String {
        let Topology { vertices, faces, creases, semi_sharp_creases, corners, holes, uvs, .. } =
            self.topology;
        let sides = self.topology.faces_by_sides.iter();
        let sides = list(sides.map(|(sides, count)| format!("{count} with {sides} sides")));
        let kinds =
            list(self.patches_by_kind.iter().map(|(kind, count)| format!("{count} {kind}")));
        let tags = format!(
            "{creases} creases ({semi_sharp_creases} semi-sharp), {corners} corners, {holes} holes"
        );
        let (bytes, refined) = (console::bytes(self.table_bytes), self.refined_points);
        let mut facts = vec![
            ("cage", format!("{vertices} vertices, {uvs} UVs, {faces} faces: {sides}")),
            ("tags", tags),
            ("scheme", self.scheme.to_owned()),
            ("method", self.method.unwrap_or("none").to_owned()),
            ("patches", format!("{}: {kinds}", self.patches)),
            ("tables", format!("{bytes}; {refined} points are refined for each pose")),
        ];
        if self.plans > 0 {
            facts.push(("plans", self.plans.to_string()));
        }
        if self.joints > 0 || self.morph_targets > 0 {
            let rig = format!("{} joints, {} morph targets", self.joints, self.morph_targets);
            facts.push(("rig", rig));
        }
        facts.extend(self.saving().map(|saving| ("saving", saving)));
        facts.extend(self.notes.iter().map(|note| ("note", note.clone())));

        let mut text = match self.objects.len() {
            1 => format!("object {:?}\n", self.objects[0]),
            count => format!("object {:?} and {} more of its cage\n", self.objects[0], count - 1),
        };
        text.extend(facts.iter().map(|(name, fact)| format!("  {name:9}{fact}\n")));
        if !self.levels.is_empty() {
            text += "\n";
            text.extend(self.level_table().lines().map(|line| format!("  {line}\n")));
        }
        text
    }

    /// Adaptive refinement against uniform refinement to the same depth.
    fn saving(&self) -> Option<String> {
        let depth = self.levels.len().checked_sub(1).filter(|&depth| depth > 0)?;
        let pieces: usize = self.levels.iter().map(|level| level.regular + level.caps).sum();
        let percent = 100.0 * (1.0 - pieces as f64 / self.uniform_faces as f64);
        let uniform = self.uniform_faces;
        Some(format!("{percent:.1}%: {pieces} faces, against {uniform} at uniform level {depth}"))
    }

    fn level_table(&self) -> String {
        let head = ["level", "regular", "irregular, refined", "irregular, capped"];
        let mut rows = vec![head.map(String::from).to_vec()];
        for (number, level) in self.levels.iter().enumerate() {
            let counts = [number, level.regular, level.refined, level.caps];
            rows.push(counts.map(|count| count.to_string()).to_vec());
        }
        console::table(&rows, 0)
    }
}

impl Topology {
    fn of(cage: &Cage) -> Self {
        let desc = cage.desc();
        let mut faces_by_sides = BTreeMap::new();
        for &sides in &desc.face_sizes {
            *faces_by_sides.entry(sides).or_default() += 1;
        }
        let sharpness = desc.creases.iter().map(|it| it.sharpness).filter(|&value| value > 0.0);
        Self {
            vertices: desc.points.len(),
            faces: cage.face_count(),
            faces_by_sides,
            creases: sharpness.clone().count(),
            semi_sharp_creases: sharpness.filter(|&value| value < INFINITELY_SHARP).count(),
            corners: desc.corners.iter().filter(|corner| corner.sharpness > 0.0).count(),
            holes: desc.holes.len(),
            uvs: desc.uvs.as_ref().map_or(0, |uvs| uvs.values.len()),
        }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
