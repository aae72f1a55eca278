//! The last thing that the viewer had to say. It goes to the terminal too.

use std::time::{Duration, Instant};

use crate::console;

const NOTE_LIFE: Duration = Duration::from_secs(5);

pub struct Message {
    pub text: String,
    /// When a note goes away. An error has no such time: it stays until it is dismissed.
    pub expires: Option<Instant>,
}

#[derive(Default)]
pub struct Messages {
    last: Option<Message>,
    news: bool,
}

impl Messages {
    pub fn note(&mut self, text: String) {
        console::tell("note", &text);
        self.news = true;
        self.last = Some(Message { text, expires: Some(Instant::now() + NOTE_LIFE) });
    }

    pub fn error(&mut self, error: &anyhow::Error) {
        let text = format!("{error:#}");
        console::tell("error", &text);
        self.news = true;
        self.last = Some(Message { text, expires: None });
    }

    /// Whether a message has come since the last call, and so needs a frame to show in.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.news)
    }

    /// False if there was nothing to dismiss.
    pub fn dismiss(&mut self) -> bool {
        let shown = self.current().is_some();
        self.last = None;
        shown
    }

    pub fn current(&self) -> Option<&Message> {
        self.last
            .as_ref()
            .filter(|message| message.expires.is_none_or(|time| Instant::now() < time))
    }
}
