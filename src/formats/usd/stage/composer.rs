//! Lends our layers to the `openusd` crate, which finds the layers and paths that make up each prim.
//!
//! The crate sees only an outline of each layer: its prims and arcs. It misreads instances within
//! instances, the strength of defaults and value clips, so those are left out and resolved here.

use crate::formats::tally::{Read, fault};
use crate::formats::usd::assets::{Assets, Location};
use crate::formats::usd::guarded;
use crate::formats::usd::layer::Layer;
use openusd::ar::{Asset, ResolvedPath, Resolver};
use openusd::sdf::{self, SpecType, Value};
use openusd::usdc::CrateWriter;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, Cursor};
use std::rc::Rc;

/// Ends each name that the crate knows a layer by. It picks a decoder by the extension, and every
/// outline is binary.
const OUTLINE: &str = "\u{1}.usdc";
/// The name of the layer of chosen variants. No file has it.
const SESSION: &str = "\0\u{1}.usdc";

const OUTLINED_FIELDS: [&str; 18] = [
    "defaultPrim",
    "expressionVariables",
    "framesPerSecond",
    "inheritPaths",
    "layerRelocates",
    "payload",
    "primChildren",
    "primOrder",
    "references",
    "specializes",
    "specifier",
    "subLayerOffsets",
    "subLayers",
    "timeCodesPerSecond",
    "variantChildren",
    "variantSelection",
    "variantSetChildren",
    "variantSetNames",
];

/// The layers read so far, by the names that the crate knows them by.
#[derive(Default)]
pub(crate) struct Library {
    pub assets: Assets,
    locations: RefCell<FxHashMap<String, Location>>,
    layers: RefCell<FxHashMap<String, Rc<Layer>>>,
    outlines: RefCell<FxHashMap<String, Vec<u8>>>,
    /// What is wrong with the value clips that are left out.
    pub(super) clip_faults: RefCell<BTreeSet<String>>,
}

impl Library {
    fn name(&self, location: Location) -> String {
        let name = format!("{location}{OUTLINE}");
        self.locations.borrow_mut().insert(name.clone(), location);
        name
    }

    /// Adds a layer that has been read.
    pub fn add(&self, layer: Layer) -> Rc<Layer> {
        let (name, layer) = (self.name(layer.location.clone()), Rc::new(layer));
        self.layers.borrow_mut().insert(name, layer.clone());
        layer
    }

    /// The layer that a file stands for.
    pub fn open(&self, file: Location) -> Read<Rc<Layer>> {
        self.named(&self.name(file))
    }

    pub fn named(&self, name: &str) -> Read<Rc<Layer>> {
        if let Some(layer) = self.layers.borrow().get(name) {
            return Ok(layer.clone());
        }
        let location = self.locations.borrow().get(name).cloned();
        let location = location.ok_or_else(|| fault!("the layer was not found"))?;
        let layer = self.add(Layer::read(&self.assets, self.assets.root_layer(location)?)?);
        self.layers.borrow_mut().insert(name.to_owned(), layer.clone());
        Ok(layer)
    }

    /// Composes `root` under `session`.
    pub fn compose(self: &Rc<Self>, root: &Layer, session: Layer) -> Read<openusd::usd::Stage> {
        self.layers.borrow_mut().insert(SESSION.into(), Rc::new(session));
        self.outlines.borrow_mut().remove(SESSION);
        let root = self.name(root.location.clone());
        // Our own error says more than the crate's copy of it.
        self.outline(&root)?;
        let builder = openusd::usd::Stage::builder().resolver(Lender(self.clone()));
        let stage = guarded(|| builder.session_layer(SESSION).open(&root).ok());
        stage.ok_or_else(|| fault!("its layers cannot be composed"))
    }

    fn outline(&self, name: &str) -> Read<Vec<u8>> {
        if let Some(bytes) = self.outlines.borrow().get(name) {
            return Ok(bytes.clone());
        }
        let (layer, mut data) = (self.named(name)?, sdf::Data::new());
        for (path, spec) in layer.specs().filter(|(_, spec)| spec.kind != SpecType::Unknown) {
            let outlined = data.create_spec(path.clone(), spec.kind);
            for field in OUTLINED_FIELDS {
                let value = layer.field(&spec.fields, field);
                let value =
                    value.map_err(|error| error.in_element(format_args!("{path} ({field})")))?;
                outlined.fields.extend(value.map(|value| (field.to_owned(), Value::clone(&value))));
            }
        }
        let mut bytes = Cursor::new(Vec::new());
        guarded(|| CrateWriter::write(&data, &mut bytes).ok())
            .ok_or_else(|| fault!("its prims do not form a tree"))?;
        self.outlines.borrow_mut().insert(name.to_owned(), bytes.get_ref().clone());
        Ok(bytes.into_inner())
    }
}

/// A message of the crate, with the layers' own names.
pub(super) fn in_plain_names(message: impl ToString) -> String {
    message.to_string().replace(OUTLINE, "")
}

struct Lender(Rc<Library>);

impl Resolver for Lender {
    fn create_identifier(&self, written: &str, anchor: Option<&ResolvedPath>) -> String {
        if written.is_empty() || written.ends_with(OUTLINE) {
            return written.to_owned();
        }
        let library = &self.0;
        let anchor = anchor.and_then(|anchor| library.named(anchor.to_str()?).ok());
        match anchor.and_then(|anchor| library.assets.find(&anchor.location, written)) {
            Some(found) => library.name(library.assets.root_layer(found.clone()).unwrap_or(found)),
            None => written.to_owned(),
        }
    }

    fn resolve(&self, name: &str) -> Option<ResolvedPath> {
        name.ends_with(OUTLINE).then(|| ResolvedPath::new(name))
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, name: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        let outline = self.0.outline(&name.to_string_lossy()).map_err(io::Error::other)?;
        Ok(Box::new(Cursor::new(outline)))
    }
}
