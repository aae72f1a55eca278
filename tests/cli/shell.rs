//! A scratch folder to run the binary in.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;
use vk_subdiv::glam::Vec3;
use vk_subdiv::{Cage, Image, Texels, formats};

use crate::files;

pub struct Shell(TempDir);

impl Shell {
    /// A folder that holds `cube.obj` and `sheet.obj`.
    pub fn new() -> Self {
        let shell = Self(TempDir::new().unwrap());
        shell.write("cube.obj", files::cube(Vec3::ZERO));
        shell.write("sheet.obj", files::SHEET);
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// Writes a PNG file of one colour.
    pub fn write_map(&self, name: &str, [red, green, blue]: [u8; 3]) {
        let image = Image::new(2, 2, Texels::Rgba8(vec![[red, green, blue, 255]; 4])).unwrap();
        formats::write_png(self.path(name), &image).unwrap();
    }

    /// The binary with these space-separated arguments, and `--validate` where it applies.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_vk-subdiv"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        if ["render", "export", "bench"].iter().any(|name| line.starts_with(name)) {
            command.arg("--validate");
        }
        command
    }

    /// Standard output of a call that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, status: i32, cause: &str) {
        assert_failed(&self.command(line).output().unwrap(), status, cause);
    }

    /// The triangles of `export`, read back from OBJ.
    #[track_caller]
    pub fn export(&self, line: &str) -> Cage {
        self.run(&format!("export {line} -o out.obj"));
        formats::read_cage(self.path("out.obj")).unwrap()
    }

    /// The picture of `render`, [`SIDE`] pixels square, on black.
    #[track_caller]
    pub fn render(&self, line: &str) -> Picture {
        self.run(&format!("render --size {SIDE}x{SIDE} --background 000000 {line} -o out.png"));
        self.picture("out.png")
    }

    pub fn picture(&self, name: &str) -> Picture {
        let image = formats::read_image(self.path(name)).unwrap();
        let Texels::Rgba8(texels) = image.texels() else { panic!("{name} is not 8-bit") };
        assert_eq!((image.width() as usize, image.height() as usize), (SIDE, SIDE));
        Picture(texels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect())
    }
}

#[track_caller]
pub fn assert_failed(output: &Output, status: i32, cause: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{said}");
    assert!(said.contains(cause), "expected {cause:?} in: {said}");
}

pub const SIDE: usize = 64;

#[derive(PartialEq)]
pub struct Picture(pub Vec<[u8; 3]>);

impl Picture {
    pub fn at(&self, column: usize, row: usize) -> [u8; 3] {
        self.0[row * SIDE + column]
    }

    pub fn centre(&self) -> [u8; 3] {
        self.at(SIDE / 2, SIDE / 2)
    }

    /// Pixels that are not background.
    pub fn covered(&self) -> usize {
        self.0.iter().filter(|&&pixel| pixel != [0; 3]).count()
    }
}
