//! The times of recent frames.

use std::collections::VecDeque;

use egui::{Align2, Color32, FontId, Grid, Rect, RichText, Sense, Ui, pos2, vec2};

use crate::stopwatch::{Measurement, percentile};

const FRAMES: usize = 90;
/// The figures are medians of this many, which makes them steady enough to read.
const AVERAGED: usize = 9;
const HEIGHT: f32 = 56.0;

struct Series {
    name: &'static str,
    color: Color32,
    time: fn(&Measurement) -> Option<f64>,
}

/// The whole frame, and then the GPU's stages, which are stacked in front of it.
const SERIES: [Series; 4] = [
    Series { name: "frame", color: Color32::from_gray(105), time: |it| Some(it.frame_ms) },
    Series { name: "pose", color: Color32::from_rgb(240, 170, 70), time: |it| it.pose_ms },
    Series {
        name: "tessellate",
        color: Color32::from_rgb(110, 200, 130),
        time: |it| it.tessellate_ms,
    },
    Series { name: "draw", color: Color32::from_rgb(90, 160, 235), time: |it| it.draw_ms },
];

/// The newest frame comes first.
#[derive(Default)]
pub struct Graph(VecDeque<Measurement>);

impl Graph {
    pub fn push(&mut self, frame: Measurement) {
        self.0.push_front(frame);
        self.0.truncate(FRAMES);
    }

    pub fn triangles(&self) -> Option<u64> {
        self.0.front()?.triangles
    }

    pub fn show(&self, ui: &mut Ui) {
        self.bars(ui);
        Grid::new("times").min_col_width(54.0).min_row_height(14.0).show(ui, |ui| {
            for pair in SERIES.chunks(2) {
                for series in pair {
                    ui.label(
                        RichText::new(series.name)
                            .color(series.color.lerp_to_gamma(Color32::WHITE, 0.3)),
                    );
                    ui.label(self.typical(series, AVERAGED, 50).map_or("n/a".into(), milliseconds));
                }
                ui.end_row();
            }
        });
    }

    fn typical(&self, series: &Series, frames: usize, percent: usize) -> Option<f64> {
        let mut times: Vec<_> = self.0.iter().take(frames).filter_map(series.time).collect();
        (!times.is_empty()).then(|| percentile(&mut times, percent))
    }

    fn bars(&self, ui: &mut Ui) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 2.0, ui.visuals().extreme_bg_color);
        // The rare frame that compiles a pipeline must not flatten the others.
        let Some(top) = self.typical(&SERIES[0], FRAMES, 80).map(|time| 1.5 * time) else { return };
        let height = |time: f64| rect.bottom() - HEIGHT * (time / top).min(1.0) as f32;
        let width = rect.width() / FRAMES as f32;
        for (age, frame) in self.0.iter().enumerate() {
            let right = rect.right() - age as f32 * width;
            let bar = |from, to, color| {
                let bar =
                    Rect::from_min_max(pos2(right - width, height(to)), pos2(right, height(from)));
                painter.rect_filled(bar, 0.0, color);
            };
            bar(0.0, frame.frame_ms, SERIES[0].color);
            let mut below = 0.0;
            for stage in &SERIES[1..] {
                let time = (stage.time)(frame).unwrap_or(0.0);
                bar(below, below + time, stage.color);
                below += time;
            }
        }
        let (corner, font) = (rect.min + vec2(4.0, 2.0), FontId::proportional(10.0));
        painter.text(corner, Align2::LEFT_TOP, milliseconds(top), font, ui.visuals().text_color());
    }
}

fn milliseconds(time: f64) -> String {
    let decimals = if time < 10.0 { 2 } else { usize::from(time < 100.0) };
    format!("{time:.decimals$} ms")
}
