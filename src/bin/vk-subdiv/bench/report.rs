//! A benchmark's results as a table, JSON and CSV.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use crate::console::{self, printable};
use crate::stopwatch::Measurement;

/// The fields are JSON keys and CSV columns.
#[derive(Clone, Serialize)]
pub struct Conditions {
    pub device: String,
    pub driver: String,
    pub model: String,
    pub width: u32,
    pub height: u32,
    pub samples: u32,
    pub instances: u32,
    pub motion: &'static str,
    pub frames: u32,
}

/// One method at one rate. The fields are JSON keys and CSV columns.
#[derive(Clone, Serialize)]
pub struct Run {
    pub method: &'static str,
    pub rate: String,
    /// The run draws that method's triangles as a static mesh.
    pub baseline: bool,
    pub isolation: usize,
    pub setup_ms: f64,
    pub patches: usize,
    pub gpu_bytes: u64,
    #[serde(flatten)]
    pub frame: Measurement,
}

pub struct Report {
    pub conditions: Conditions,
    /// Never empty.
    pub runs: Vec<Run>,
}

/// A run with its conditions, in one flat object.
#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    conditions: &'a Conditions,
    #[serde(flatten)]
    run: &'a Run,
}

impl Conditions {
    /// What was drawn, and on what.
    pub fn caption(&self) -> [String; 2] {
        let Self { device, driver, model, width, height, samples, instances, motion, frames } =
            self;
        let lines = [
            format!(
                "{model}: {instances} instance(s), {width}x{height}, {samples} sample(s), \
                 motion {motion}, {frames} frames"
            ),
            format!("{device}, driver {driver}"),
        ];
        lines.map(|line| printable(&line))
    }
}

impl Run {
    pub fn label(&self) -> String {
        format!("{} {}{}", self.method, self.rate, if self.baseline { " static" } else { "" })
    }
}

impl Report {
    /// The first run's figures stand at the top too, since most benchmarks have no other.
    pub fn json(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            first: Row<'a>,
            runs: &'a [Run],
        }
        Json { first: Row { conditions: &self.conditions, run: &self.runs[0] }, runs: &self.runs }
    }

    pub fn table(&self) -> String {
        let ms = |time: Option<f64>| time.map_or("-".into(), |time| format!("{time:.3}"));
        let count = |count: Option<u64>| count.map_or("-".into(), |count| count.to_string());
        let times = self.section(
            [
                "milliseconds",
                "frame",
                "95th",
                "99th",
                "GPU",
                "pose",
                "tessellate",
                "draw",
                "set-up",
            ],
            |Run { frame, setup_ms, .. }| {
                let wall = [frame.frame_ms, frame.frame_p95_ms, frame.frame_p99_ms].map(Some);
                let gpu = [frame.gpu_ms, frame.pose_ms, frame.tessellate_ms, frame.draw_ms];
                wall.into_iter().chain(gpu).chain([Some(*setup_ms)]).map(ms).collect()
            },
        );
        let counts = self.section(
            [
                "counts",
                "patches",
                "triangles",
                "compute",
                "vertex",
                "evaluation",
                "fragment",
                "memory",
            ],
            |Run { frame, patches, gpu_bytes, .. }| {
                let counts = [
                    Some(*patches as u64),
                    frame.triangles,
                    frame.compute_invocations,
                    frame.vertex_invocations,
                    frame.evaluation_invocations,
                    frame.fragment_invocations,
                ];
                counts.into_iter().map(count).chain([console::bytes(*gpu_bytes)]).collect()
            },
        );
        format!("{}\n\n{times}\n{counts}", self.conditions.caption().join("\n"))
    }

    fn section<const N: usize>(
        &self,
        head: [&str; N],
        cells: impl Fn(&Run) -> Vec<String>,
    ) -> String {
        let mut rows = vec![head.map(String::from).to_vec()];
        rows.extend(self.runs.iter().map(|run| [vec![run.label()], cells(run)].concat()));
        console::table(&rows, 1)
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        for (number, run) in self.runs.iter().enumerate() {
            let row = serde_json::to_value(Row { conditions: &self.conditions, run })?;
            let fields = || row.as_object().into_iter().flatten();
            if number == 0 {
                writer.write_record(fields().map(|(key, _)| key))?;
            }
            writer.write_record(fields().map(|(_, value)| cell(value)))?;
        }
        writer.flush()
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run such a name as a formula.
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
            format!("'{}", printable(text))
        }
        Value::String(text) => printable(text),
        other => other.to_string(),
    }
}
