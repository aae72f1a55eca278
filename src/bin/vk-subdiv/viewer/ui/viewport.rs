//! Gestures in the picture: moving the camera, and picking and dragging edges.

use egui::{Color32, CursorIcon, Id, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui};
use vk_subdiv::glam::{UVec2, Vec2, Vec3};

use super::Session;
use crate::viewer::edges::{self, Picked, Ray};

/// Lengths on screen are in egui's points.
const RADIANS_PER_POINT: f32 = 0.007;
const ZOOM_PER_POINT: f32 = 0.003;
const SHARPNESS_PER_POINT: f32 = 0.02;
const REACH_POINTS: f32 = 8.0;
/// With more edges, finding the one under the pointer in every frame would be felt.
const MAX_HOVERED_EDGES: usize = 200_000;
const SELECTED: Color32 = Color32::WHITE;
const HOVERED: Color32 = Color32::from_rgb(170, 220, 255);

#[derive(Default)]
pub struct Viewport {
    /// While a selected edge is dragged, its sharpness at the start.
    sharpening_from: Option<f32>,
}

impl Viewport {
    pub fn show(&mut self, ui: &Ui, rect: Rect, session: &mut Session) {
        session.pixels_per_point = ui.ctx().pixels_per_point();
        let size = (rect.size() * session.pixels_per_point).round();
        session.size = UVec2::new(size.x as u32, size.y as u32).max(UVec2::ONE);
        if std::mem::take(&mut session.framing) {
            session.frame();
        }
        if rect.is_positive() {
            let response = ui.interact(rect, Id::new("picture"), Sense::CLICK | Sense::DRAG);
            self.drag(ui, &response, session);
            point(ui, &response, session);
            for line in session.selected_lines() {
                paint_line(ui, rect, session, line, Stroke::new(3.0, SELECTED));
            }
        }
    }

    fn drag(&mut self, ui: &Ui, response: &Response, session: &mut Session) {
        let (shift, origin) =
            ui.input(|input| (input.modifiers.shift, input.pointer.press_origin()));
        if response.drag_started() {
            let held = origin.and_then(|origin| pick(response.rect, session, origin));
            let on_selection = !shift && held.is_some_and(|held| session.edits.is_selected(held));
            self.sharpening_from = session.sharpness().filter(|_| on_selection);
        }
        if !response.dragged() {
            return;
        }
        let delta = Vec2::new(response.drag_delta().x, response.drag_delta().y);
        if shift || !response.dragged_by(PointerButton::Primary) {
            session.orbit.pan(delta / response.rect.height());
        } else if let Some((start, moved)) = self.sharpening_from.zip(response.total_drag_delta()) {
            if delta.x != 0.0 {
                session.set_sharpness(start + moved.x * SHARPNESS_PER_POINT);
            }
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        } else {
            session.orbit.turn(delta * RADIANS_PER_POINT);
        }
    }
}

/// Zooming, clicking and hovering.
fn point(ui: &Ui, response: &Response, session: &mut Session) {
    let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) else { return };
    let (scroll, pinch, shift) = ui
        .input(|input| (input.smooth_scroll_delta().y, input.zoom_delta(), input.modifiers.shift));
    if scroll != 0.0 || pinch != 1.0 {
        session.orbit.zoom((-scroll * ZOOM_PER_POINT).exp() / pinch, place(response.rect, pointer));
    }
    if response.clicked() {
        session.select(pick(response.rect, session, pointer), shift);
    }

    let prototypes = session.built.prototypes.iter().zip(&session.built.edges);
    let edge_count: usize =
        prototypes.map(|(prototype, edges)| prototype.objects.len() * edges.len()).sum();
    let editing = session.overlays.cage || !session.edits.selected.is_empty();
    if editing
        && !session.playing
        && edge_count <= MAX_HOVERED_EDGES
        && let Some(hovered) = pick(response.rect, session, pointer)
    {
        let points = session.points(hovered.object);
        let line = hovered.ends.map(|end| points[end as usize]);
        paint_line(ui, response.rect, session, line, Stroke::new(2.0, HOVERED));
        if session.edits.is_selected(hovered) {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        }
    }
}

/// As the orbit measures it.
fn place(picture: Rect, pointer: Pos2) -> Vec2 {
    let offset = (pointer - picture.center()) / picture.height();
    Vec2::new(offset.x, offset.y)
}

fn pick(picture: Rect, session: &Session, pointer: Pos2) -> Option<Picked> {
    let view = session.view();
    let reach = REACH_POINTS * session.pixels_per_point * view.pixel_length(1.0);
    let [eye, direction] = session.orbit.sight(place(picture, pointer));
    let ray = Ray { eye, direction, reach };
    edges::pick(&session.built.prototypes, |at| session.model.shown_points(at, session.moment), ray)
}

/// A line of the scene, in front of everything.
fn paint_line(ui: &Ui, picture: Rect, session: &Session, line: [Vec3; 2], stroke: Stroke) {
    let to_clip = session.view().view_projection();
    let [a, b] = line.map(|end| to_clip * end.extend(1.0));
    let [inside_a, inside_b] = [a, b].map(|end| end.w - end.z);
    if inside_a > 0.0 || inside_b > 0.0 {
        let on_near_plane = a.lerp(b, inside_a / (inside_a - inside_b));
        let ends = [a, b].map(|end| {
            let end = if end.w > end.z { end } else { on_near_plane };
            picture.center() + egui::vec2(end.x, end.y) / end.w * picture.size() / 2.0
        });
        let painter = ui.painter_at(picture);
        painter.line_segment(ends, Stroke::new(stroke.width + 2.0, Color32::BLACK));
        painter.line_segment(ends, stroke);
    }
}
