//! The question that stands between unsaved creases and their loss.

use egui::{Id, Key, Modal, Modifiers, Ui};

use crate::viewer::session::{Leaving, Session};

const WIDTH: f32 = 380.0;

#[derive(Clone, Copy)]
enum Answer {
    Save,
    Discard,
    Cancel,
}

const ANSWERS: [(&str, Key, Answer); 3] = [
    ("Save (Enter)", Key::Enter, Answer::Save),
    ("Discard (D)", Key::D, Answer::Discard),
    ("Cancel (Esc)", Key::Escape, Answer::Cancel),
];

/// Shown before the other controls, so that the key that raised it does not also answer it.
pub fn show(ui: &Ui, session: &mut Session) {
    let Some(leaving) = session.question.take() else { return };
    let modal = Modal::new(Id::new("question")).show(ui.ctx(), |ui| {
        ui.set_width(WIDTH);
        ui.heading(match &leaving {
            Leaving::Quit => "Save the creases before quitting?",
            Leaving::Open(_) => "Save the creases before opening a file?",
        });
        let (count, name) = (session.edits.unsaved_edges(), &session.model.name);
        ui.label(format!("{count} edge(s) of {name} have changed."));
        ui.label(format!(
            "Each changed cage goes to a file of its own, as {}.",
            session.edits.path
        ));
        ui.add_space(8.0);
        let buttons = ui.horizontal(|ui| {
            ANSWERS.map(|(label, key, answer)| {
                let pressed = ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
                (ui.button(label).clicked() || pressed).then_some(answer)
            })
        });
        buttons.inner.into_iter().flatten().next()
    });
    match modal.inner {
        Some(Answer::Save) if session.save_all() => session.leave_anyway(leaving),
        Some(Answer::Discard) => session.leave_anyway(leaving),
        // A failed save has left its message.
        Some(Answer::Save | Answer::Cancel) => {}
        None => session.question = Some(leaving),
    }
}
