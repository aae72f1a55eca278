//! Writes the declarations as GLSL, and checks that the committed file is that text.

use super::{Domain, Kind, corners, pipeline, state, tables};

/// A field, with its width in bits in a word, or its offset in bytes in a record.
pub(super) struct Member {
    pub doc: &'static [&'static str],
    pub name: &'static str,
    pub rust_type: &'static str,
    pub number: usize,
}

/// A type's GLSL name, and its size and alignment in a uniform block.
struct GlslType {
    name: &'static str,
    size: usize,
    alignment: usize,
}

#[derive(Default)]
pub(super) struct Glsl {
    text: String,
    records: Vec<GlslType>,
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        snake.extend((letter.is_uppercase() && !snake.is_empty()).then_some('_'));
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

impl Glsl {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    fn comment(&mut self, indent: &str, doc: &[&str]) {
        doc.iter().for_each(|line| self.line(format!("{indent}//{line}")));
    }

    fn heading(&mut self, doc: &[&str]) {
        self.line("");
        self.comment("", doc);
    }

    fn glsl_type(&self, rust: &'static str) -> GlslType {
        let (name, size, alignment) = match rust {
            "bool" => ("bool", 4, 4),
            "u32" => ("uint", 4, 4),
            "f32" => ("float", 4, 4),
            "Vec2" => ("vec2", 8, 8),
            "Vec4" => ("vec4", 16, 16),
            "UVec4" => ("uvec4", 16, 16),
            "Mat4" => ("mat4", 64, 16),
            _ => {
                let record = self.records.iter().find(|record| record.name == rust);
                return GlslType { ..*record.expect("a record is declared before its use") };
            }
        };
        GlslType { name, size, alignment }
    }

    fn structure(&mut self, doc: &[&str], name: &str, members: &[Member]) {
        self.heading(doc);
        self.line(format!("struct {name} {{"));
        for member in members {
            self.comment("    ", member.doc);
            self.line(format!("    {} {};", self.glsl_type(member.rust_type).name, member.name));
        }
        self.line("};");
    }

    pub fn constant(&mut self, doc: &[&str], name: &str, rust_type: &'static str, value: &str) {
        self.comment("", doc);
        self.line(format!("const {} {name} = {value};", self.glsl_type(rust_type).name));
    }

    pub fn codes(&mut self, doc: &[&str], name: &str, variants: &[(&str, u32)]) {
        self.heading(doc);
        for (variant, code) in variants {
            let name = snake_case(&format!("{name}{variant}")).to_uppercase();
            self.line(format!("const int {name} = {code};"));
        }
    }

    pub fn word(&mut self, doc: &[&str], name: &str, members: &[Member]) {
        self.structure(doc, name, members);
        let (mut shift, mut unpacked, mut packed) = (0, Vec::new(), Vec::new());
        for Member { name, rust_type, number: bits, .. } in members {
            let field = format!("word >> {shift} & {:#x}u", u32::MAX >> (32 - bits));
            unpacked.push(if *rust_type == "bool" { format!("({field}) != 0") } else { field });
            packed.push(format!("uint(fields.{name}) << {shift}"));
            shift += bits;
        }
        let (snake, unpacked, packed) = (snake_case(name), unpacked.join(", "), packed.join(" | "));
        self.line(format!("{name} unpack_{snake}(uint word) {{ return {name}({unpacked}); }}"));
        self.line(format!("uint pack_{snake}({name} fields) {{ return {packed}; }}"));
    }

    pub fn record(&mut self, doc: &[&str], name: &'static str, size: usize, members: &[Member]) {
        let mut end: usize = 0;
        for member in members {
            let glsl = self.glsl_type(member.rust_type);
            let offset = end.next_multiple_of(glsl.alignment);
            assert_eq!(offset, member.number, "GLSL puts {name}::{} elsewhere", member.name);
            end = offset + glsl.size;
        }
        self.records.push(GlslType { name, size: size.next_multiple_of(16), alignment: 16 });
        self.structure(doc, name, members);
        if members.len() == 4 && members.iter().all(|member| member.rust_type == "u32") {
            let snake = snake_case(name);
            self.line(format!(
                "{name} read_{snake}(uvec4 t) {{ return {name}(t.x, t.y, t.z, t.w); }}"
            ));
            let fields: Vec<_> =
                members.iter().map(|member| format!("r.{}", member.name)).collect();
            let fields = fields.join(", ");
            self.line(format!("uvec4 write_{snake}({name} r) {{ return uvec4({fields}); }}"));
        }
    }

    pub fn corner(&mut self, doc: &[&str], prefix: &str, slots: [&[&str]; 3]) {
        let [points, vectors, constants] = slots;
        self.heading(doc);
        self.line(format!("#define {prefix}_MASKS {}", points.len() + vectors.len()));
        self.line(format!("#define {prefix}_MASK_POINTS {}", points.len()));
        let masks = points.iter().chain(vectors).enumerate();
        for (slot, name) in masks.chain(constants.iter().enumerate()) {
            self.line(format!("const int {prefix}_{} = {slot};", name.to_uppercase()));
        }
    }

    pub fn specialisation(&mut self, doc: &[&str], name: &str, glsl: &str, id: usize) {
        self.comment("", doc);
        let (name, zero) = (name.to_uppercase(), if glsl == "bool" { "false" } else { "0" });
        self.line(format!("layout(constant_id = {id}) const {glsl} {name} = {zero};"));
    }

    fn kinds(&mut self) {
        self.heading(&[" The kind of patch that `KIND_<name>` selects; see `kinds/select.glsl`."]);
        for kind in Kind::ALL {
            let (name, info) = (kind.name(), kind.info());
            if info.domain == Domain::Triangle {
                self.line(format!("#ifdef KIND_{}", kind.shader_name(Domain::Quad)));
                self.line(format!("#define KIND_{name}\n#define IN_SQUARE\n#endif"));
            }
            self.line(format!("#ifdef KIND_{name}\n#define SIDES {}", info.domain.sides()));
            self.line(format!("#define CORNERS {}", info.corners));
            self.line(if info.is_tree { "#define IS_TREE\n#endif" } else { "#endif" });
        }
        self.line(format!("const uint REGULAR_KIND = {};", Kind::Regular as u32));
    }
}

fn contract() -> String {
    let mut out = Glsl::default();
    out.line("// Written by scripts/generate-contract from src/contract. Change it there.");
    out.line("#ifndef CONTRACT_GLSL\n#define CONTRACT_GLSL");
    for section in [
        Glsl::kinds,
        corners::write_glsl,
        tables::write_glsl,
        state::write_glsl,
        pipeline::write_glsl,
        pipeline::write_specialisation,
    ] {
        out.line("");
        section(&mut out);
    }
    out.line("\n#endif");
    out.text.replace("\n\n\n", "\n\n")
}

#[test]
fn the_committed_glsl_is_the_contract() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/contract.glsl");
    if std::env::var_os("VK_SUBDIV_WRITE_CONTRACT").is_some() {
        std::fs::write(path, contract()).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed == contract(), "run scripts/generate-contract");
}

#[test]
fn a_word_takes_its_largest_values_and_names_the_field_that_overflows() {
    use super::{LeafLink, Overflow, Word};
    assert_eq!(LeafLink::MOST.pack(), Ok(u32::MAX));
    let most = LeafLink::MOST.ordinal;
    let overflow = Overflow { field: "LeafLink::ordinal", value: most + 1, most };
    assert_eq!(LeafLink { ordinal: most + 1, ..LeafLink::default() }.pack(), Err(overflow));
}

#[test]
#[should_panic(expected = "GLSL puts Example::second elsewhere")]
fn a_record_that_glsl_would_pad_is_refused() {
    let member = |name, rust_type, number| Member { doc: &[], name, rust_type, number };
    let members = [member("first", "u32", 0), member("second", "Vec2", 4)];
    Glsl::default().record(&[], "Example", 12, &members);
}
