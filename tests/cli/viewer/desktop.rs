//! An X server of the test's own, and a viewer on it that xdotool works.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use vk_subdiv::{Texels, formats};

use crate::shell::Shell;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(240);

/// Ends its process, however the test ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    display: String,
    _server: Process,
    pub shell: Shell,
}

impl Desktop {
    pub fn new() -> Self {
        let shell = Shell::new();
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -noreset -nolisten tcp -screen 0 1024x768x24 -fbdir".split(' '))
            .arg(shell.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Process(server.expect("Xvfb must be installed"));
        // It picks a free display, and prints its number once it is ready.
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { display: format!(":{}", number.trim()), _server: server, shell }
    }

    /// `vk-subdiv view` with these arguments, under validation.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.shell.command(&format!("view --validate {line}"));
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    /// Returns once the viewer has the keyboard. Its window is in the screen's top left corner.
    pub fn view(&self, line: &str) -> Viewer<'_> {
        let log = File::create(self.shell.path("log")).unwrap();
        let process = Process(self.command(line).stderr(log).spawn().unwrap());
        let mut viewer = Viewer { desktop: self, process, window: String::new(), screenshots: 0 };
        viewer.window = viewer.wait_for("a window", |_| self.xdotool("search --name .vk-subdiv$"));
        viewer.window("windowmove", "0 0");
        viewer.focus();
        viewer
    }

    /// What it prints; `None` if it fails.
    fn xdotool(&self, line: &str) -> Option<String> {
        let output = Command::new("xdotool")
            .env("DISPLAY", &self.display)
            .args(line.split_whitespace())
            .output();
        let output = output.expect("xdotool must be installed");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// What the screen shows, from the server's XWD file.
    pub fn screen(&self) -> Picture {
        let bytes = std::fs::read(self.shell.path("Xvfb_screen0")).unwrap();
        let field = |at: usize| u32::from_be_bytes(bytes.as_chunks().0[at]) as usize;
        let (header_bytes, width, palette_bytes) = (field(0), field(4), 12 * field(19));
        let (pixels, _) = bytes[header_bytes + palette_bytes..].as_chunks();
        Picture {
            width,
            pixels: pixels.iter().map(|&[blue, green, red, _]| [red, green, blue]).collect(),
        }
    }
}

pub struct Viewer<'a> {
    desktop: &'a Desktop,
    process: Process,
    window: String,
    screenshots: u32,
}

impl Viewer<'_> {
    /// Mouse and key events, in xdotool's words.
    #[track_caller]
    pub fn input(&self, line: &str) {
        assert!(self.desktop.xdotool(line).is_some(), "xdotool {line} failed:\n{}", self.log());
    }

    /// One of xdotool's window commands.
    pub fn window(&self, command: &str, arguments: &str) {
        self.input(&format!("{command} {} {arguments}", self.window));
    }

    /// There is no window manager to do this.
    pub fn focus(&self) {
        self.window("windowfocus --sync", "");
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.input(&format!("mousemove {x} {y} click 1"));
    }

    pub fn drag(&self, button: u32, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        self.input(&format!(
            "mousemove {x} {y} mousedown {button} mousemove {to_x} {to_y} mouseup {button}"
        ));
    }

    pub fn open(&self, path: &str) {
        self.input(&format!("key ctrl+o type {path}"));
        self.input("key Return");
    }

    /// Standard error so far.
    pub fn log(&self) -> String {
        self.desktop.shell.read("log")
    }

    #[track_caller]
    pub fn wait_for<T>(&mut self, what: &str, mut look: impl FnMut(&mut Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = look(self) {
                return found;
            }
            let alive = self.process.0.try_wait().unwrap().is_none();
            assert!(
                alive && start.elapsed() < PATIENCE,
                "waited in vain for {what}:\n{}",
                self.log()
            );
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    #[track_caller]
    pub fn wait_for_log(&mut self, text: &str) {
        self.wait_for(text, |this| this.log().contains(text).then_some(()));
    }

    #[track_caller]
    pub fn wait_for_title(&mut self, name: &str) {
        let (title, ask) =
            (format!("{name} - vk-subdiv"), format!("getwindowname {}", self.window));
        self.wait_for(&title, |this| this.desktop.xdotool(&ask).filter(|now| *now == title));
    }

    #[track_caller]
    pub fn wait_for_screen(&mut self, what: &str, shows: impl Fn(&Picture) -> bool) {
        self.wait_for(what, |this| shows(&this.desktop.screen()).then_some(()));
    }

    /// The screenshot key's picture, which shows the outcome of all input before it.
    #[track_caller]
    pub fn screenshot(&mut self) -> Picture {
        self.input("key s");
        let earlier = self.screenshots as usize;
        self.screenshots += 1;
        let name = self.wait_for("a screenshot", |this| {
            let log = this.log();
            let saved = log.lines().filter_map(|line| line.strip_prefix("note: saved "));
            saved.filter(|name| name.ends_with(".png")).nth(earlier).map(str::to_owned)
        });
        let image = formats::read_image(self.desktop.shell.path(&name)).unwrap();
        let Texels::Rgba8(texels) = image.texels() else { panic!("{name} is not 8-bit") };
        let pixels = texels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
        Picture { width: image.width() as usize, pixels }
    }

    #[track_caller]
    pub fn quit(self) {
        self.input("key ctrl+q");
        self.wait_for_exit();
    }

    /// Any message from the validation layer makes the exit status a failure.
    #[track_caller]
    pub fn wait_for_exit(mut self) {
        let start = Instant::now();
        while self.process.0.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < PATIENCE, "the viewer did not quit:\n{}", self.log());
            std::thread::sleep(Duration::from_millis(100));
        }
        assert!(self.process.0.wait().unwrap().success(), "{}", self.log());
    }
}

#[derive(PartialEq)]
pub struct Picture {
    pub width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    pub fn at(&self, [column, row]: [u32; 2]) -> [u8; 3] {
        self.pixels[row as usize * self.width + column as usize]
    }

    pub fn count(&self, wanted: impl Fn([u8; 3]) -> bool) -> usize {
        self.pixels.iter().filter(|&&pixel| wanted(pixel)).count()
    }

    /// Pixels that are not a black background.
    pub fn covered(&self) -> usize {
        self.count(|pixel| pixel != [0; 3])
    }
}
