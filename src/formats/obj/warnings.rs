//! Warnings that may apply to every line of a file, said once each.

/// Distinct warnings kept for one file.
const MAX_WARNINGS: usize = 64;

#[derive(Default)]
pub(super) struct Warnings {
    kept: Vec<Warning>,
    dropped: usize,
}

struct Warning {
    text: String,
    line: u32,
    repeats: usize,
}

impl Warnings {
    pub fn add(&mut self, line: u32, text: &str) {
        if let Some(known) = self.kept.iter_mut().find(|known| known.text == text) {
            known.repeats += 1;
        } else if self.kept.len() < MAX_WARNINGS {
            self.kept.push(Warning { text: text.to_owned(), line, repeats: 0 });
        } else {
            self.dropped += 1;
        }
    }

    pub fn sentences(self) -> Vec<String> {
        let kept = self.kept.into_iter().map(|Warning { text, line, repeats }| match repeats {
            0 => format!("{text} (line {line})"),
            _ => format!("{text} (line {line} and {repeats} more)"),
        });
        let dropped = self.dropped;
        kept.chain((dropped > 0).then(|| format!("{dropped} more warnings are not shown")))
            .collect()
    }
}
