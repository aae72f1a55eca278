//! A benchmark's results as an SVG chart: a bar for each run, split into the frame's stages.

use std::io::{self, Write};

use super::report::{Report, Run};

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 16.0;
const BARS_LEFT: f64 = 260.0;
/// Leaves room on the right for the longest bar's figure.
const BARS_WIDTH: f64 = 540.0;
const BARS_TOP: f64 = 96.0;
const ROW_HEIGHT: f64 = 26.0;
const AXIS_HEIGHT: f64 = 48.0;
const LEGEND_STEP: f64 = 130.0;

struct Stage {
    name: &'static str,
    color: &'static str,
    ms: fn(&Run) -> Option<f64>,
}

/// The colours are Okabe and Ito's, which the colour-blind can tell apart.
const STAGES: [Stage; 3] = [
    Stage { name: "pose and refine", color: "#e69f00", ms: |run| run.frame.pose_ms },
    Stage { name: "tessellate", color: "#009e73", ms: |run| run.frame.tessellate_ms },
    Stage { name: "draw", color: "#0072b2", ms: |run| run.frame.draw_ms },
];
const REST_COLOR: &str = "#bbbbbb";

pub fn write_svg(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let bottom = BARS_TOP + ROW_HEIGHT * report.runs.len() as f64;
    let height = bottom + AXIS_HEIGHT;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"#
    )?;
    let mut svg = Svg(out);
    svg.rect(0.0, 0.0, WIDTH, height, "white")?;
    let [subject, device] = report.conditions.caption();
    svg.text(MARGIN, 24.0, "start", &subject)?;
    svg.text(MARGIN, 44.0, "start", &device)?;
    let keys = STAGES.iter().map(|stage| (stage.name, stage.color));
    for (place, (name, color)) in keys.chain([("rest of the frame", REST_COLOR)]).enumerate() {
        let x = BARS_LEFT + LEGEND_STEP * place as f64;
        svg.rect(x, 66.0, 12.0, 12.0, color)?;
        svg.text(x + 17.0, 77.0, "start", name)?;
    }

    let longest = report.runs.iter().map(|run| run.frame.frame_p99_ms).fold(1e-3, f64::max);
    let step = tick_step(longest);
    let ticks = (longest / step).ceil();
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    for tick in (0..=ticks as u32).map(f64::from) {
        let x = BARS_LEFT + BARS_WIDTH * tick / ticks;
        svg.rect(x, BARS_TOP, 1.0, bottom - BARS_TOP, "#e4e4e4")?;
        svg.text(x, bottom + 16.0, "middle", &format!("{:.decimals$}", tick * step))?;
    }
    let axis = "median milliseconds a frame; the line reaches the 99th percentile";
    svg.text(BARS_LEFT + BARS_WIDTH / 2.0, bottom + 36.0, "middle", axis)?;

    for (row, run) in report.runs.iter().enumerate() {
        svg.bar(run, BARS_TOP + ROW_HEIGHT * row as f64, BARS_WIDTH / (ticks * step))?;
    }
    writeln!(out, "</svg>")
}

/// 1, 2 or 5 times a power of ten, such that at most six steps cover `longest`.
fn tick_step(longest: f64) -> f64 {
    let power = 10f64.powf((longest / 6.0).log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|step| 6.0 * step * power >= longest).unwrap_or(10.0)
}

struct Svg<'a>(&'a mut dyn Write);

impl Svg<'_> {
    fn bar(&mut self, run: &Run, top: f64, pixels_per_ms: f64) -> io::Result<()> {
        let (median, p99) = (run.frame.frame_ms, run.frame.frame_p99_ms);
        let mut span = |from: f64, to: f64, height: f64, color| {
            let (x, y) = (BARS_LEFT + from * pixels_per_ms, top + (ROW_HEIGHT - height) / 2.0);
            self.rect(x, y, (to - from) * pixels_per_ms, height, color)
        };
        let mut from = 0.0;
        for stage in &STAGES {
            // The stages' medians need not add up to the frame's.
            let to = median.min(from + (stage.ms)(run).unwrap_or(0.0));
            span(from, to, 18.0, stage.color)?;
            from = to;
        }
        span(from, median, 18.0, REST_COLOR)?;
        span(median, p99, 2.0, "black")?;
        let baseline = top + 17.0;
        self.text(BARS_LEFT - 8.0, baseline, "end", &run.label())?;
        let end = BARS_LEFT + p99 * pixels_per_ms;
        self.text(end + 6.0, baseline, "start", &format!("{median:.3}"))
    }

    fn rect(&mut self, x: f64, y: f64, width: f64, height: f64, color: &str) -> io::Result<()> {
        writeln!(
            self.0,
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{color}"/>"#
        )
    }

    fn text(&mut self, x: f64, y: f64, anchor: &str, text: &str) -> io::Result<()> {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        writeln!(self.0, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
    }
}
