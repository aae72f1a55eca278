//! MaterialX documents as layers, laid out as USD's own plug-in does.
//!
//! Each material becomes `/MaterialX/Materials/NAME`, with a copy of the nodes that it uses. The
//! values of its shaders' inputs are inputs of the material, where stronger layers can change them.

use super::{Fields, Specs};
use crate::formats::FormatError;
use crate::formats::tally::{Read, fault};
use crate::formats::usd::assets::{Assets, Location};
use crate::limits::MAX_OBJECTS;
use openusd::gf;
use openusd::sdf::{AssetPath, ListOp, Path, Specifier, Value};
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

/// Documents may include one another in a cycle.
const MAX_DOCUMENTS: usize = 64;
/// Links followed from one input. Real graphs are a tenth as deep.
const MAX_DEPTH: usize = 256;

pub(super) fn parse(assets: &Assets, location: &Location, text: &str) -> Read<Specs> {
    let mut texts = vec![(location.clone(), well_formed(text))];
    let mut next = 0;
    while let Some((location, text)) = texts.get(next).cloned() {
        let document =
            document(&text).map_err(|error| error.in_file(location.to_string().as_ref()))?;
        let includes = document.root_element().children().filter(|it| it.has_tag_name("include"));
        // What is not found is mostly MaterialX's own library, whose nodes are known by name.
        for found in includes.filter_map(|it| assets.find(&location, it.attribute("href")?)) {
            if texts.len() < MAX_DOCUMENTS && texts.iter().all(|(known, _)| *known != found) {
                let text = well_formed(&String::from_utf8_lossy(&assets.bytes(&found)?));
                texts.push((found, text));
            }
        }
        next += 1;
    }
    let documents: Vec<_> = texts.iter().map(|(_, text)| document(text)).collect::<Read<_>>()?;
    let tops = || documents.iter().flat_map(|document| document.root_element().children());
    let mut writer = Writer {
        specs: Specs::default(),
        tops: tops().filter_map(|node| Some((node.attribute("name")?, node))).collect(),
        material: Path::abs_root(),
    };
    writer.specs.fields(&Path::abs_root()).set("defaultPrim", Value::token("MaterialX"));
    let root = writer.define(&Path::abs_root(), "MaterialX", "")?;
    let materials = writer.define(&root, "Materials", "")?;
    for material in tops().filter(|node| node.has_tag_name("surfacematerial")) {
        writer.add_material(&materials, material)?;
    }
    Ok(writer.specs)
}

/// MaterialX's own reader and writer do not keep to XML in these two ways.
fn well_formed(text: &str) -> String {
    text.replace("xi:include", "include").replace("<UDIM>", "&lt;UDIM>")
}

fn document(text: &str) -> Read<Document<'_>> {
    let document = Document::parse(text.trim_start_matches('\u{feff}')).map_err(|error| {
        FormatError { line: Some(error.pos().row), ..fault!("the XML is not well formed") }
    })?;
    if !document.root_element().has_tag_name("materialx") {
        return Err(fault!("it is XML, but not MaterialX"));
    }
    Ok(document)
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.attribute("name").unwrap_or_default()
}

fn inputs<'a, 'b>(node: Node<'a, 'b>) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(|it| it.has_tag_name("input") || it.has_tag_name("parameter"))
}

fn connect(fields: &mut Fields, to: String) {
    fields.set("connectionPaths", Value::PathListOp(ListOp::explicit([Path::from(to.as_str())])));
}

struct Writer<'a> {
    specs: Specs,
    /// The elements at the top of the documents, by name.
    tops: FxHashMap<&'a str, Node<'a, 'a>>,
    /// The material that is being written.
    material: Path,
}

impl<'a> Writer<'a> {
    fn define(&mut self, parent: &Path, name: &str, kind: &str) -> Read<Path> {
        if self.specs.0.len() > MAX_OBJECTS {
            return Err(fault!("its materials use more than the limit of {MAX_OBJECTS} nodes"));
        }
        let path = self.specs.add_prim(parent, name)?;
        let fields = self.specs.fields(&path);
        fields.set("specifier", Value::Specifier(Specifier::Def));
        fields.set("typeName", Value::token(kind));
        Ok(path)
    }

    fn add_material(&mut self, materials: &Path, material: Node<'a, 'a>) -> Read<()> {
        self.material = self.define(materials, name(material), "Material")?;
        for input in inputs(material) {
            let Some(terminal) = name(input).strip_suffix("shader") else { continue };
            let path = self.material.clone();
            self.add_port(&path, &format!("outputs:mtlx:{terminal}"), input, 0)?;
        }
        Ok(())
    }

    /// Writes an input or an output as the attribute `attribute` of `prim`, and all that feeds it.
    fn add_port(
        &mut self,
        prim: &Path,
        attribute: &str,
        port: Node<'a, 'a>,
        depth: usize,
    ) -> Read<()> {
        if depth > MAX_DEPTH {
            return Err(fault!("its nodes nest deeper than the limit of {MAX_DEPTH}"));
        }
        let graph = port.ancestors().skip(1).find(|node| node.has_tag_name("nodegraph"));
        let within = |graph: Node<'a, 'a>, wanted| graph.children().find(|&it| name(it) == wanted);
        let output = port.attribute("output");
        if let Some(wanted) = port.attribute("nodename") {
            let node = graph.and_then(|graph| within(graph, wanted));
            if let Some(node) = node.or(self.tops.get(wanted).copied()) {
                let path = self.add_node(node, depth)?;
                let to = format!("{path}.outputs:{}", output.unwrap_or("out"));
                connect(self.specs.property(prim, attribute), to);
            }
            return Ok(());
        }
        let further = if let Some(graph) = port.attribute("nodegraph") {
            let outputs = self.tops.get(graph).into_iter().flat_map(Node::children);
            let mut outputs = outputs.filter(|it| it.has_tag_name("output"));
            outputs.find(|&it| output.is_none_or(|wanted| name(it) == wanted))
        } else if let Some(wanted) = port.attribute("interfacename") {
            graph.and_then(|graph| inputs(graph).find(|&it| name(it) == wanted))
        } else {
            output.and_then(|wanted| self.tops.get(wanted).copied())
        };
        match further {
            Some(further) => self.add_port(prim, attribute, further, depth + 1),
            None => set_value(self.specs.property(prim, attribute), port),
        }
    }

    /// The shader of a node, which is written unless it has been.
    fn add_node(&mut self, node: Node<'a, 'a>, depth: usize) -> Read<Path> {
        let mut parent = self.material.clone();
        if let Some(graph) = node.parent().filter(|parent| parent.has_tag_name("nodegraph")) {
            parent = self.define(&parent, name(graph), "NodeGraph")?;
        }
        let path = self.define(&parent, name(node), "Shader")?;
        if !self.specs.spec(&path).properties.is_empty() {
            return Ok(path);
        }
        let (category, kind) = (node.tag_name().name(), node.attribute("type").unwrap_or_default());
        // A displacement is told apart by the type of its input.
        let moved =
            inputs(node).find(|&it| name(it) == "displacement" && category == "displacement");
        let id =
            format!("ND_{category}_{}", moved.and_then(|it| it.attribute("type")).unwrap_or(kind));
        self.specs.property(&path, "info:id").set("default", Value::token(id));
        for input in inputs(node).filter(|&input| !name(input).contains(['.', '/'])) {
            let attribute = format!("inputs:{}", name(input));
            self.add_port(&path, &attribute, input, depth + 1)?;
            let fields = self.specs.property(&path, &attribute);
            if kind == "surfaceshader" && fields.get("connectionPaths").is_none() {
                connect(fields, format!("{}.{attribute}", self.material));
                set_value(self.specs.property(&self.material, &attribute), input)?;
            }
        }
        Ok(path)
    }
}

fn set_value(fields: &mut Fields, port: Node) -> Read<()> {
    let Some(text) = port.attribute("value") else { return Ok(()) };
    let inherited = |key| port.ancestors().find_map(|node| node.attribute(key));
    let numbers: Result<Vec<f32>, _> =
        text.split([',', ' ']).filter(|it| !it.is_empty()).map(str::parse).collect();
    let value = match (port.attribute("type").unwrap_or_default(), numbers.as_deref()) {
        ("filename", _) => {
            let space = inherited("colorspace").filter(|_| is_color(port));
            space.into_iter().for_each(|space| fields.set("colorSpace", Value::token(space)));
            Value::AssetPath(AssetPath::new(
                [inherited("fileprefix").unwrap_or_default(), text].concat(),
            ))
        }
        ("boolean", _) => Value::Bool(text == "true"),
        ("integer", Ok(&[number])) => Value::Int64(number as i64),
        ("float", Ok(&[number])) => Value::Float(number),
        ("vector2", Ok(&[x, y])) => Value::Vec2f(gf::vec2f(x, y)),
        ("color3" | "vector3", Ok(&[x, y, z])) => Value::Vec3f(gf::vec3f(x, y, z)),
        ("color4" | "vector4", Ok(&[x, y, z, w])) => Value::Vec4f(gf::vec4f(x, y, z, w)),
        (
            kind @ ("integer" | "float" | "vector2" | "vector3" | "vector4" | "color3" | "color4"),
            _,
        ) if !text.is_empty() => {
            let line = Some(port.document().text_pos_at(port.range().start).row);
            return Err(FormatError { line, ..fault!("{text:?} is not a {kind}") });
        }
        _ => Value::String(text.to_owned()),
    };
    fields.set("default", value);
    Ok(())
}

/// Whether a file's input may be of a node that gives colours. Only those have a colour space.
fn is_color(port: Node) -> bool {
    let kind = port.parent().and_then(|node| node.attribute("type")).unwrap_or_default();
    kind != "float" && !kind.starts_with("vector")
}
