//! From an OBJ file's statements to one cage, in the file's order.

use super::census;
use super::colors::Colors;
use super::indices::{Channel, index};
use super::origins::Origins;
use super::tags::Tags;
use super::text::{Statement, for_each_statement};
use super::warnings::Warnings;
use super::words::{Words, coordinate, number, quoted};
use crate::cage::validate::at_most;
use crate::formats::{FormatCause, FormatError};
use crate::limits::{MAX_CORNERS, MAX_FACE_SIZE, MAX_FACES, MAX_POINTS, MAX_SUBSETS};
use crate::{Cage, CageDesc};
use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

type Parsed<T = ()> = Result<T, FormatError>;

/// All that an OBJ file holds by itself.
pub(super) struct Model {
    pub cage: Cage,
    /// What each `mtllib` line names.
    pub libraries: Vec<Mention>,
    /// The material of each subset. Faces before the first `usemtl` have one with an empty name.
    pub materials: Vec<Mention>,
    pub warnings: Warnings,
}

/// A name and the first line that has it.
pub(super) struct Mention {
    pub name: String,
    pub line: u32,
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    census::check(bytes)?;
    let mut parser = Parser::default();
    let mut empty = true;
    for_each_statement(bytes, |statement| {
        empty = false;
        let unfinished = statement.unfinished;
        parser.statement(statement).map_err(|error| match error.cause {
            FormatCause::Invalid(why) if unfinished => FormatError::invalid(format!(
                "{why}; with no line end here, the file may be cut short"
            )),
            _ => error,
        })
    })?;
    if empty { Err(FormatError::invalid("the file is empty")) } else { parser.finish() }
}

#[derive(Default)]
struct Parser {
    desc: CageDesc,
    uvs: Channel<Vec2>,
    normals: Channel<Vec3>,
    colors: Colors,
    tags: Tags,
    libraries: Vec<Mention>,
    materials: Vec<Mention>,
    subset_of_material: FxHashMap<String, u32>,
    subset: u32,
    point_lines: Vec<u32>,
    face_lines: Vec<u32>,
    warnings: Warnings,
}

impl Parser {
    fn statement(&mut self, mut statement: Statement) -> Parsed {
        let Some(keyword) = statement.words.next() else {
            if let Some(hex) = statement.words.0.strip_prefix(b"#MRGB ") {
                self.colors.add_to_block(hex.trim_ascii());
            }
            return Ok(());
        };
        let Statement { line, mut words, .. } = statement;
        match keyword {
            b"v" | b"V" => self.vertex(words, line),
            b"vt" | b"VT" => {
                let [u] = coordinates(&mut words, "a `vt` line needs a number")?;
                let v = words.next().map_or(Ok(0.0), coordinate)?;
                self.uvs.add_value(Vec2::new(u, v), "UVs")
            }
            b"vn" | b"VN" => {
                let normal = coordinates(&mut words, "a `vn` line needs three numbers")?;
                self.normals.add_value(normal.into(), "normals")
            }
            b"f" | b"F" | b"fo" => self.face(statement),
            b"t" => self.tags.read(statement, &mut self.desc, &mut self.warnings),
            b"usemtl" => self.use_material(words.name(), line),
            b"mtllib" => {
                let name = words.name();
                if self.libraries.iter().all(|known| known.name != name) {
                    at_most("material libraries", self.libraries.len() + 1, MAX_SUBSETS)?;
                    self.libraries.push(Mention { name, line });
                }
                Ok(())
            }
            // Objects and groups make one cage, and its tags alone say what is smooth.
            b"o" | b"g" | b"s" => Ok(()),
            _ => self.ignore(keyword, line),
        }
    }

    fn ignore(&mut self, keyword: &[u8], line: u32) -> Parsed {
        let why = match keyword {
            b"l" => "lines (`l`) are ignored",
            b"p" => "points (`p`) are ignored",
            b"vp" | b"cstype" | b"deg" | b"bmat" | b"step" | b"curv" | b"curv2" | b"surf"
            | b"parm" | b"trim" | b"hole" | b"scrv" | b"sp" | b"end" | b"con" => {
                "free-form curves and surfaces are ignored"
            }
            _ if keyword.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'_') => {
                &format!("the statement {} is ignored", quoted(keyword))
            }
            // It may be a damaged `v`, and skipping one would renumber all that follow.
            _ => {
                let why = format!("{} is not an OBJ statement", quoted(keyword));
                return Err(FormatError::invalid(why));
            }
        };
        self.warnings.add(line, why);
        Ok(())
    }

    fn vertex(&mut self, mut words: Words, line: u32) -> Parsed {
        let vertex = self.desc.points.len();
        at_most("vertices", vertex + 1, MAX_POINTS)?;
        self.colors.end_block(vertex);
        self.desc.points.push(coordinates(&mut words, "a `v` line needs three numbers")?.into());
        self.point_lines.push(line);
        let (mut extra, mut count) = ([0.0; 4], 0);
        for word in words {
            let too_many = || FormatError::invalid("a `v` line has at most seven numbers");
            *extra.get_mut(count).ok_or_else(too_many)? = number::<f64>(word)?;
            count += 1;
        }
        match extra[..count] {
            // A weight matters only to rational curves.
            [] | [_] => {}
            [r, g, b] => self.colors.set(vertex, [r, g, b], None),
            [r, g, b, alpha] => self.colors.set(vertex, [r, g, b], Some(alpha as f32)),
            _ => {
                let why = "a `v` line has five numbers, which is neither a weight nor a colour";
                return Err(FormatError::invalid(why));
            }
        }
        Ok(())
    }

    fn face(&mut self, Statement { line, unfinished, words }: Statement) -> Parsed {
        at_most("faces", self.face_lines.len() + 1, MAX_FACES)?;
        let first = self.desc.face_vertices.len();
        let mut first_form = None;
        for word in words {
            let corner = self.desc.face_vertices.len();
            at_most("face corners", corner + 1, MAX_CORNERS)?;
            if corner - first == MAX_FACE_SIZE {
                let why = format!("a face has more sides than the limit of {MAX_FACE_SIZE}");
                return Err(FormatError::invalid(why));
            }
            let mut fields = word.splitn(3, |&byte| byte == b'/');
            let [vertex, uv, normal] = std::array::from_fn(|_| fields.next().unwrap_or_default());
            let form = [uv.is_empty(), normal.is_empty()];
            if *first_form.get_or_insert(form) != form && unfinished {
                return Err(FormatError::invalid(format!(
                    "the corner {} is incomplete",
                    quoted(word)
                )));
            }
            self.desc.face_vertices.push(index(vertex, "vertex", self.desc.points.len())?);
            self.uvs.add_corner(corner, uv, "UV")?;
            self.normals.add_corner(corner, normal, "normal")?;
        }
        let size = (self.desc.face_vertices.len() - first) as u32;
        if size < 3 {
            return Err(FormatError::invalid(format!("a face needs three vertices, not {size}")));
        }
        if unfinished && self.desc.face_sizes.last().is_some_and(|&before| size < before) {
            let doubt = "the last face is smaller than the one before and has no line end, so the \
                         file may be cut short";
            self.warnings.add(line, doubt);
        }
        self.desc.face_sizes.push(size);
        self.face_lines.push(line);
        if !self.materials.is_empty() {
            self.desc.subsets.push(self.subset);
        }
        Ok(())
    }

    fn use_material(&mut self, name: String, line: u32) -> Parsed {
        if self.desc.subsets.len() < self.face_lines.len() {
            self.desc.subsets.resize(self.face_lines.len(), 0);
            self.use_material(String::new(), self.face_lines[0])?;
        }
        let next = self.materials.len() as u32;
        self.subset = *self.subset_of_material.entry(name.clone()).or_insert(next);
        if self.subset == next {
            at_most("materials", self.materials.len() + 1, MAX_SUBSETS)?;
            self.materials.push(Mention { name, line });
        }
        Ok(())
    }

    fn finish(self) -> Parsed<Model> {
        let Self { mut desc, mut uvs, mut normals, mut warnings, face_lines, .. } = self;
        let line_of = |corner: usize| {
            let mut end = 0;
            let earlier = desc.face_sizes.iter().take_while(|&&size| {
                end += size as usize;
                end <= corner
            });
            face_lines[earlier.count()]
        };
        uvs.check("UV", line_of)?;
        normals.check("normal", line_of)?;
        if let Some(corner) = uvs.first_gap(desc.face_vertices.len()) {
            warnings.add(line_of(corner), "some faces have no UVs and are given (0, 0)");
            uvs.fill_gaps();
        }
        if let Some(corner) = normals.first_gap(desc.face_vertices.len()) {
            warnings.add(line_of(corner), "the normals are ignored, since some faces have none");
            normals = Channel::default();
        }
        desc.uvs = uvs.finish();
        desc.normals = normals.finish();
        desc.attributes.extend(self.colors.finish(desc.points.len()));
        self.tags.set_attributes(&mut desc)?;
        let origins =
            Origins { points: self.point_lines, faces: face_lines, tags: self.tags.lines };
        let cage = Cage::new(desc).map_err(|error| origins.explain(error))?;
        Ok(Model { cage, libraries: self.libraries, materials: self.materials, warnings })
    }
}

fn coordinates<const N: usize>(words: &mut Words, too_few: &str) -> Parsed<[f32; N]> {
    let mut values = [0.0; N];
    for value in &mut values {
        *value = coordinate(words.next().ok_or_else(|| FormatError::invalid(too_few))?)?;
    }
    Ok(values)
}
