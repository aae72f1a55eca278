//! The connections among a material's shaders.

use crate::formats::tally::{Read, Within, fault};
use crate::formats::usd::reader::Reader;
use crate::formats::usd::stage::Prim;
use crate::formats::usd::value::Element;
use std::cell::Cell;

/// The connections followed for one material. More are taken for a cycle.
const MAX_CONNECTIONS: usize = 1024;

/// What feeds an input.
pub(super) enum Source {
    Nothing,
    /// The value of this attribute of this prim.
    Value(Prim, String),
    Shader(Shader),
}

/// A shader, as something connected to one of its outputs sees it.
pub(super) struct Shader {
    pub prim: Prim,
    pub id: String,
    pub output: String,
}

impl Shader {
    /// Whether this is the node `kind`, in USD's own name or in MaterialX's for any types.
    pub fn is(&self, kind: &str) -> bool {
        let rest = self.id.strip_prefix("ND_").unwrap_or(&self.id).strip_prefix(kind);
        rest.is_some_and(|types| types.is_empty() || types.starts_with('_'))
    }
}

pub(super) struct Network<'a> {
    pub reader: &'a Reader,
    pub material: &'a Prim,
    followed: Cell<usize>,
}

impl<'a> Network<'a> {
    pub fn new(reader: &'a Reader, material: &'a Prim) -> Self {
        Self { reader, material, followed: Cell::new(0) }
    }

    pub fn warn(&self, note: impl Into<String>) {
        self.reader.tally.warn(self.material.path(), note);
    }

    /// Follows connections through the interfaces of materials and node graphs.
    pub fn source(&self, prim: &Prim, attribute: &str) -> Read<Source> {
        let (mut prim, mut name, mut source) =
            (prim.clone(), attribute.to_owned(), Source::Nothing);
        loop {
            if self.reader.timeline(&prim, &name)?.keys.first().is_some_and(|key| !key.is_blocked())
            {
                source = Source::Value(prim.clone(), name.clone());
            }
            let Some(path) = prim.connection(&name)? else { return Ok(source) };
            if self.followed.replace(self.followed.get() + 1) >= MAX_CONNECTIONS {
                return Err(fault!("its connections form a cycle")).within(prim.place(&name));
            }
            let Some((next, property)) = self.reader.property(&path)? else { return Ok(source) };
            if let Some(output) = property.strip_prefix("outputs:")
                && next.type_name() == "Shader"
            {
                let id = self.reader.one(&next, "info:id")?.unwrap_or_default();
                return Ok(Source::Shader(Shader { prim: next, id, output: output.to_owned() }));
            }
            (prim, name) = (next, property.to_owned());
        }
    }

    pub fn input(&self, shader: &Shader, name: &str) -> Read<Source> {
        self.source(&shader.prim, &format!("inputs:{name}"))
    }

    /// An input's value, unless a shader computes it.
    pub fn constant<T: Element>(&self, shader: &Shader, name: &str) -> Read<Option<T>> {
        match self.input(shader, name)? {
            Source::Value(prim, name) => self.reader.one(&prim, &name),
            Source::Shader(node) if node.is("constant") => self.constant(&node, "value"),
            _ => Ok(None),
        }
    }

    /// The first shader that `wanted` takes among those of a terminal of the material, such as
    /// `surface`: the one for all renderers, then MaterialX's.
    pub fn terminal(&self, name: &str, wanted: impl Fn(&Shader) -> bool) -> Read<Option<Shader>> {
        for context in ["", "mtlx:"] {
            match self.source(self.material, &format!("outputs:{context}{name}"))? {
                Source::Shader(shader) if wanted(&shader) => return Ok(Some(shader)),
                _ => {}
            }
        }
        Ok(None)
    }
}
