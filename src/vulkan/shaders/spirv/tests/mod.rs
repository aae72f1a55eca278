//! These read modules through SPIRV-Tools' disassembler, and so share nothing with what they check.

mod aliasing;
mod limits;
mod link;
mod precise;

use crate::vulkan::shaders::MODULES;
use std::io::Write;
use std::process::Command;

/// The shipped modules whose names end in one of `stages`.
fn names(stages: &[&str]) -> Vec<&'static str> {
    let all = MODULES.iter().map(|&(name, _)| name);
    let found: Vec<_> = all.filter(|name| stages.iter().any(|end| name.ends_with(end))).collect();
    assert!(found.len() >= stages.len(), "no modules of {stages:?}");
    found
}

/// What one of SPIRV-Tools' programs prints for an input.
#[track_caller]
fn run(tool: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input).unwrap();
    let done = Command::new(tool).args(arguments).arg(file.path()).output();
    let done = done.unwrap_or_else(|error| panic!("{tool}, of the package spirv-tools: {error}"));
    assert!(done.status.success(), "{tool}: {}", String::from_utf8_lossy(&done.stderr));
    done.stdout
}

#[track_caller]
fn assert_valid(code: &[u32]) {
    run("spirv-val", &["--target-env", "vulkan1.1"], bytemuck::cast_slice(code));
}

fn assemble(text: &str) -> Vec<u32> {
    let bytes = run("spirv-as", &["--target-env", "vulkan1.1", "-o", "-"], text.as_bytes());
    bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect()
}

/// One instruction, as the disassembler spells it.
#[derive(Clone, Debug)]
struct Line {
    /// Empty if it has none.
    result: String,
    op: String,
    operands: Vec<String>,
}

#[derive(Clone)]
struct Listing(Vec<Line>);

impl Listing {
    fn new(code: &[u32]) -> Self {
        let flags = ["--raw-id", "--no-header", "--no-color"];
        let text = String::from_utf8(run("spirv-dis", &flags, bytemuck::cast_slice(code))).unwrap();
        let line = |line: &str| {
            let (result, rest) = line.split_once(" = ").unwrap_or(("", line));
            let mut words = rest.split_whitespace().map(String::from);
            Some(Line {
                result: result.trim().into(),
                op: words.next()?,
                operands: words.collect(),
            })
        };
        Self(text.lines().filter_map(line).collect())
    }

    fn all(&self, op: &str) -> impl Iterator<Item = &Line> {
        self.0.iter().filter(move |line| line.op == op)
    }

    fn definition(&self, id: &str) -> &Line {
        self.0.iter().find(|line| line.result == id).unwrap()
    }

    fn stage(&self) -> &str {
        &self.all("OpEntryPoint").next().unwrap().operands[0]
    }

    fn variables(&self, class: &str) -> impl Iterator<Item = &Line> {
        self.all("OpVariable").filter(move |line| line.operands[1] == class)
    }

    /// The type that a variable holds.
    fn content(&self, variable: &Line) -> &Line {
        self.definition(&self.definition(&variable.operands[0]).operands[1])
    }

    /// The decoration's arguments, if `id` has it.
    fn decoration(&self, id: &str, name: &str) -> Option<&[String]> {
        let found = self.all("OpDecorate").find(|line| line.operands[..2] == [id, name]);
        found.map(|line| &line.operands[2..])
    }

    fn number(&self, id: &str, decoration: &str) -> Option<u32> {
        self.decoration(id, decoration).map(|arguments| arguments[0].parse().unwrap())
    }

    /// The built-ins that a variable is, or that its block has.
    fn built_ins(&self, variable: &Line) -> Vec<&str> {
        let block = &self.content(variable).result;
        let members = self.all("OpMemberDecorate").map(|line| &line.operands);
        let members = members.filter(|words| words[0] == *block && words[2] == "BuiltIn");
        let own = self.decoration(&variable.result, "BuiltIn").map(|arguments| &*arguments[0]);
        members.map(|words| &*words[3]).chain(own).collect()
    }
}
