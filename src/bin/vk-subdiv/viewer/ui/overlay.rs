//! Messages and states, written over the picture.

use std::time::Instant;

use egui::{Align2, Color32, FontId, Id, Pos2, Rect, Sense, Ui, vec2};

use super::Session;

const MARGIN: f32 = 20.0;
const NOTE: Color32 = Color32::from_gray(20);
const WARNING: Color32 = Color32::from_rgb(125, 85, 10);
const ERROR: Color32 = Color32::from_rgb(120, 28, 28);

pub fn show(ui: &Ui, picture: Rect, session: &mut Session) {
    let state = match session.frozen {
        _ if ui.input(|input| !input.raw.hovered_files.is_empty()) => {
            Some("Drop the file to open it")
        }
        Some(_) => session.activity.or(Some("Tessellation is frozen (T)")),
        None => session.activity,
    };
    let shortfall =
        session.shortfall.as_ref().map(|what| format!("Coarser than was asked: {what}"));
    let mut corner = picture.right_top() + vec2(-MARGIN, MARGIN);
    for (text, fill) in [(state.map(String::from), NOTE), (shortfall, WARNING)] {
        if let Some(text) = text {
            corner.y = banner(ui, picture, Align2::RIGHT_TOP, corner, text, fill).bottom() + MARGIN;
        }
    }

    let Some(message) = session.messages.current() else { return };
    let (text, fill) = match message.expires {
        Some(time) => {
            ui.ctx().request_repaint_after(time.saturating_duration_since(Instant::now()));
            (message.text.clone(), NOTE)
        }
        None => (format!("{}\nClick here or press Esc to dismiss.", message.text), ERROR),
    };
    let foot = picture.center_bottom() - vec2(0.0, MARGIN);
    let rect = banner(ui, picture, Align2::CENTER_BOTTOM, foot, text, fill);
    if ui.interact(rect, Id::new("message"), Sense::CLICK).clicked() {
        session.messages.dismiss();
    }
}

fn banner(ui: &Ui, picture: Rect, anchor: Align2, at: Pos2, text: String, fill: Color32) -> Rect {
    let (painter, width) = (ui.painter_at(picture), (picture.width() - 2.0 * MARGIN).max(MARGIN));
    let text = painter.layout(text, FontId::proportional(14.0), Color32::WHITE, width);
    let rect = anchor.anchor_size(at, text.size());
    let padded = rect.expand2(vec2(12.0, 8.0));
    painter.rect_filled(padded, 4.0, fill);
    painter.galley(rect.min, text, Color32::WHITE);
    padded
}
