//! The keys, and the list of them in the picture's corner.

use egui::{Align2, Color32, FontId, Key, Modifiers, Rect, Ui, vec2};

use super::{Controls, Session};
use crate::viewer::editing::Travel;
use crate::viewer::session::Leaving;

const STEP_SECONDS: f32 = 1.0 / 24.0;
const STEP_SHARPNESS: f32 = 0.5;

type Action = fn(&mut Controls, &mut Session);

/// Keys with Ctrl, or Command on a Mac. They work while text is typed, too.
const COMMANDS: &[(Key, Action)] = &[
    (Key::O, |controls, _| controls.focus_path = true),
    (Key::S, |_, session| _ = session.save_cage()),
    (Key::Q, |_, session| session.leave(Leaving::Quit)),
];

/// Keys with Ctrl that a text field has its own use for. Those with Shift too come first, since
/// a key is matched whatever other modifiers are held.
const SHIFTED_HISTORY: &[(Key, Action)] = &[(Key::Z, |_, session| session.travel(Travel::Redo))];
const HISTORY: &[(Key, Action)] = &[
    (Key::Z, |_, session| session.travel(Travel::Undo)),
    (Key::Y, |_, session| session.travel(Travel::Redo)),
];

const PLAIN: &[(Key, Action)] = &[
    (Key::F, |_, session| session.frame()),
    (Key::Space, |_, session| session.toggle_playing()),
    (Key::ArrowLeft, |_, session| session.step(-STEP_SECONDS)),
    (Key::ArrowRight, |_, session| session.step(STEP_SECONDS)),
    (Key::OpenBracket, |_, session| session.add_sharpness(-STEP_SHARPNESS)),
    (Key::CloseBracket, |_, session| session.add_sharpness(STEP_SHARPNESS)),
    (Key::W, |controls, session| session.settings.wireframe ^= controls.has_wireframe()),
    (Key::C, |_, session| session.overlays.cage ^= true),
    (Key::R, |_, session| session.overlays.creases ^= true),
    (Key::T, |_, session| session.toggle_frozen()),
    (Key::S, |_, session| session.screenshot = true),
    (Key::H, |controls, _| controls.show_keys ^= true),
    (Key::Escape, |_, session| {
        if !session.messages.dismiss() {
            session.select(None, false);
        }
    }),
];

const LIST: &[[&str; 2]] = &[
    ["Drag", "orbit"],
    ["Right drag", "pan"],
    ["Wheel", "zoom"],
    ["F", "frame"],
    ["Click", "select an edge"],
    ["Drag it, [ ]", "sharpen it"],
    ["Ctrl+Z, Y", "undo, redo"],
    ["Space", "play, pause"],
    ["Left, Right", "step"],
    ["W, C, R", "wire, cage, creases"],
    ["T", "freeze tessellation"],
    ["S", "screenshot"],
    ["Ctrl+O, S, Q", "open, save, quit"],
    ["H", "hide these keys"],
];

pub fn handle(ui: &Ui, controls: &mut Controls, session: &mut Session) {
    let elsewhere = ui.ctx().egui_wants_keyboard_input() || egui::Popup::is_any_open(ui.ctx());
    let unless_typing = |keys| if elsewhere { &[][..] } else { keys };
    for (modifiers, keys) in [
        (Modifiers::COMMAND, COMMANDS),
        (Modifiers::COMMAND | Modifiers::SHIFT, unless_typing(SHIFTED_HISTORY)),
        (Modifiers::COMMAND, unless_typing(HISTORY)),
        (Modifiers::NONE, unless_typing(PLAIN)),
    ] {
        for &(key, action) in keys {
            if ui.input_mut(|input| input.consume_key(modifiers, key)) {
                action(controls, session);
            }
        }
    }
}

/// Painted, so that gestures pass through it.
pub fn list(ui: &Ui, picture: Rect, in_full: bool) {
    let rows = if in_full { LIST } else { &[["H", "keys"]] };
    let painter = ui.painter_at(picture);
    let column = |at: usize, grey| {
        let text = rows.iter().map(|row| row[at]).collect::<Vec<_>>().join("\n");
        painter.layout_no_wrap(text, FontId::proportional(12.0), Color32::from_gray(grey))
    };
    let (keys, meanings) = (column(0, 225), column(1, 165));
    let indent = vec2(keys.size().x + 10.0, 0.0);
    let rect =
        Align2::LEFT_TOP.anchor_size(picture.min + vec2(14.0, 14.0), meanings.size() + indent);
    painter.rect_filled(rect.expand(7.0), 4.0, Color32::from_black_alpha(245));
    painter.galley(rect.min, keys, Color32::WHITE);
    painter.galley(rect.min + indent, meanings, Color32::WHITE);
}
