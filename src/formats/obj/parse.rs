//! From an OBJ file's statements to one cage, in the file's order.

use super::colors::Colors;
use super::tags::{TagLines, Tags};
use super::text::{Statement, for_each_statement};
use super::warnings::Warnings;
use super::words::{Words, coordinate, integer, number, quoted};
use crate::cage::validate::at_most;
use crate::formats::{FormatCause, FormatError};
use crate::limits::{MAX_CORNERS, MAX_FACE_SIZE, MAX_FACES, MAX_POINTS, MAX_SUBSETS, MAX_VALENCE};
use crate::{Cage, CageDesc, CageError, FaceVarying};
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
    let mut parser = Parser::default();
    let mut empty = true;
    for_each_statement(bytes, |statement| {
        empty = false;
        let unfinished = statement.unfinished;
        parser.statement(statement).map_err(|error| match error.cause {
            FormatCause::Invalid(why) if unfinished => {
                FormatError::invalid(format!("{why}; the file seems to be cut short"))
            }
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
        let lines = Lines { points: self.point_lines, faces: face_lines, tags: self.tags.lines };
        let cage = Cage::new(desc).map_err(|error| lines.explain(error))?;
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

/// An `f` line's index, counted from 0. It may point past the `count` so far, at a later line.
fn index(word: &[u8], target: &str, count: usize) -> Parsed<u32> {
    let why = match integer(word) {
        Some(index @ 1..) => return Ok((index - 1) as u32),
        Some(0) => format!("a face refers to {target} 0, but they count from 1"),
        Some(back) => match u32::try_from(count as i64 + back) {
            Ok(index) => return Ok(index),
            Err(_) => format!("a face refers to {target} {back}, but only {count} come before it"),
        },
        None => format!("{} is not a {target} index", quoted(word)),
    };
    Err(FormatError::invalid(why))
}

/// UVs or normals, which any corner may lack.
#[derive(Default)]
struct Channel<T>(FaceVarying<T>);

impl<T: Default> Channel<T> {
    /// Marks a corner without a value; [`index`] never gives it.
    const GAP: u32 = u32::MAX;

    fn add_value(&mut self, value: T, what: &'static str) -> Parsed {
        at_most(what, self.0.values.len() + 1, MAX_POINTS)?;
        self.0.values.push(value);
        Ok(())
    }

    fn add_corner(&mut self, corner: usize, word: &[u8], target: &str) -> Parsed {
        if !word.is_empty() {
            self.0.indices.resize(corner, Self::GAP);
            self.0.indices.push(index(word, target, self.0.values.len())?);
        }
        Ok(())
    }

    /// The first of all the `corners` that has no value, if others have.
    fn first_gap(&mut self, corners: usize) -> Option<usize> {
        if !self.0.indices.is_empty() {
            self.0.indices.resize(corners, Self::GAP);
        }
        self.0.indices.iter().position(|&index| index == Self::GAP)
    }

    fn fill_gaps(&mut self) {
        let FaceVarying { values, indices } = &mut self.0;
        let spare = values.len() as u32;
        // The new value must not make good an index that points past the file's own.
        let in_range = indices.iter().all(|&index| index < spare || index == Self::GAP);
        let filler = if in_range { spare } else { 0 };
        values.extend(in_range.then(T::default));
        indices.iter_mut().filter(|index| **index == Self::GAP).for_each(|gap| *gap = filler);
    }

    fn finish(self) -> Option<FaceVarying<T>> {
        (!self.0.indices.is_empty()).then_some(self.0)
    }
}

/// The line of each element of the cage.
struct Lines {
    points: Vec<u32>,
    faces: Vec<u32>,
    tags: TagLines,
}

impl Lines {
    /// Restates a cage's fault with the file's own lines and numbering.
    fn explain(&self, error: CageError) -> FormatError {
        let (why, element, number) = match error {
            CageError::NoFaces => return FormatError::invalid("the file has no faces"),
            CageError::Valence { vertex } => {
                let why = format!("the vertex has more faces than the limit of {MAX_VALENCE}");
                (why, "point", vertex as usize)
            }
            CageError::OutOfRange { element, number, target, index, count } => {
                let (index, from) = match element {
                    "face" => (u64::from(index) + 1, ""),
                    _ => (index.into(), ", and tags count from 0"),
                };
                let why = format!(
                    "a {element} refers to {target} {index}, but there are only {count}{from}"
                );
                (why, element, number)
            }
            CageError::MissingEdge { element, number, vertices: [a, b] } => {
                let why = format!(
                    "a {element} joins vertices {a} and {b} (counting from 0), which share no edge"
                );
                (why, element, number)
            }
            CageError::BadNumber { element, number } => {
                (format!("the {element} is out of range"), element, number)
            }
            other => return other.into(),
        };
        let lines: &[u32] = match element {
            "point" | "attribute of vertex" => &self.points,
            "face" => &self.faces,
            "crease" => &self.tags.creases,
            "corner" => &self.tags.corners,
            "crease scalar" => &self.tags.crease_scalars,
            "hole" => &self.tags.holes,
            _ => &[],
        };
        match lines.get(number) {
            Some(&line) => FormatError::invalid(why).at_line(line),
            None => error.into(),
        }
    }
}
