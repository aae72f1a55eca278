//! Typed arrays out of buffers. The `gltf` crate's own readers trust the file's sizes and types.

use super::document::{Document, known};
use crate::formats::tally::{Read, Within, fault};
use crate::limits::MAX_CORNERS;
use gltf::json::accessor::{ComponentType, sparse::Sparse};
use gltf::json::{Accessor, Index, buffer::View};

/// How elements lie in a buffer view.
#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    width: usize,
    count: usize,
}

/// An accessor, with its elements if they were compressed instead of lying in a buffer view.
pub(super) struct Array {
    pub index: Index<Accessor>,
    pub unpacked: Option<Unpacked>,
}

/// Elements without gaps, little-endian.
pub(super) struct Unpacked {
    pub component: ComponentType,
    pub width: usize,
    pub bytes: Vec<u8>,
}

impl From<Index<Accessor>> for Array {
    fn from(index: Index<Accessor>) -> Self {
        Self { index, unpacked: None }
    }
}

impl Document {
    /// The components in each element of an accessor.
    pub fn width(&self, index: Index<Accessor>) -> Read<usize> {
        let kind = known(&self.get(index, "accessor")?.type_, "type");
        Ok(kind.within(format_args!("accessor {index}"))?.multiplicity())
    }

    /// Elements of `N` floats, from components of any type.
    pub fn vectors<T: From<[f32; N]>, const N: usize>(
        &self,
        array: impl Into<Array>,
    ) -> Read<Vec<T>> {
        Ok(self.floats(array, N)?.as_chunks().0.iter().map(|&element| element.into()).collect())
    }

    /// The components of elements that have `width` each, as floats.
    pub fn floats(&self, array: impl Into<Array>, width: usize) -> Read<Vec<f32>> {
        let array = array.into();
        let (index, normalized) = (array.index, self.get(array.index, "accessor")?.normalized);
        let floats = self.components(array, width, |component, number| {
            let full = match component {
                ComponentType::I8 if normalized => f64::from(i8::MAX),
                ComponentType::U8 if normalized => f64::from(u8::MAX),
                ComponentType::I16 if normalized => f64::from(i16::MAX),
                ComponentType::U16 if normalized => f64::from(u16::MAX),
                _ => return number as f32,
            };
            (number / full).max(-1.0) as f32
        })?;
        match floats.iter().position(|number| !number.is_finite()) {
            Some(at) => Err(fault!("accessor {index}: element {} is not finite", at / width)),
            None => Ok(floats),
        }
    }

    /// The components of elements that have `width` each, as indices.
    pub fn integers(&self, array: impl Into<Array>, width: usize) -> Read<Vec<u32>> {
        // A negative index becomes one that every range check refuses.
        self.components(
            array.into(),
            width,
            |_, number| if number >= 0.0 { number as u32 } else { u32::MAX },
        )
    }

    fn components<T: Clone + Default>(
        &self,
        Array { index, unpacked }: Array,
        width: usize,
        convert: impl Fn(ComponentType, f64) -> T,
    ) -> Read<Vec<T>> {
        let accessor = self.get(index, "accessor")?;
        let found = unpacked.as_ref().map_or(self.width(index)?, |unpacked| unpacked.width);
        let read = || {
            if found != width {
                return Err(fault!("its elements have {found} components, but {width} are needed"));
            }
            if let Some(Unpacked { component, bytes, .. }) = unpacked {
                let numbers = bytes.chunks(component.size()).map(|it| decode(component, it));
                return Ok(numbers.map(|number| convert(component, number)).collect());
            }
            let component = known(&accessor.component_type, "componentType")?.0;
            let layout = Layout { component, width, count: self.reserve(accessor.count.0, width)? };
            let mut all = match accessor.buffer_view {
                Some(view) => {
                    let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
                    let numbers = self.numbers(view, offset, layout)?;
                    numbers.map(|number| convert(component, number)).collect()
                }
                None => vec![T::default(); layout.count * width],
            };
            if let Some(sparse) = &accessor.sparse {
                let put = |at: usize, number| all[at] = convert(component, number);
                self.substitute(sparse, layout, put).within("sparse")?;
            }
            Ok(all)
        };
        read().within(format_args!("accessor {index}"))
    }

    /// Checks a count of elements against the limits.
    fn reserve(&self, count: u64, width: usize) -> Read<usize> {
        if count > MAX_CORNERS as u64 {
            return Err(fault!("{count} elements are more than the limit of {MAX_CORNERS}"));
        }
        self.tally.spend(count as usize * width)?;
        Ok(count as usize)
    }

    /// Hands `put` each component that a sparse accessor replaces.
    fn substitute(
        &self,
        sparse: &Sparse,
        whole: Layout,
        mut put: impl FnMut(usize, f64),
    ) -> Read<()> {
        let Sparse { indices, values, .. } = sparse;
        let count = self.reserve(sparse.count.0, whole.width)?;
        let component = known(&indices.component_type, "componentType")?.0;
        let layout = Layout { component, width: 1, count };
        let places = self.numbers(indices.buffer_view, indices.byte_offset.0, layout)?;
        let layout = Layout { count, ..whole };
        let mut numbers = self.numbers(values.buffer_view, values.byte_offset.0, layout)?;
        for place in places {
            if !(0.0..whole.count as f64).contains(&place) {
                return Err(fault!("index {place} is past the {} elements", whole.count));
            }
            let components = numbers.by_ref().take(whole.width).enumerate();
            components.for_each(|(at, number)| put(place as usize * whole.width + at, number));
        }
        Ok(())
    }

    fn numbers(
        &self,
        view: Index<View>,
        offset: u64,
        layout: Layout,
    ) -> Read<impl Iterator<Item = f64>> {
        let Layout { component, width, count } = layout;
        let size = width * component.size();
        let stride = self.get(view, "bufferView")?.byte_stride.map_or(size, |stride| stride.0);
        if stride < size {
            return Err(fault!(
                "bufferView {view} has a stride of {stride} for elements of {size} bytes"
            ));
        }
        let bytes = self.view(view)?;
        let length =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let Some(bytes) = super::document::part(bytes, offset, length as u64) else {
            let held = bytes.len();
            return Err(fault!(
                "it needs {length} bytes from byte {offset} of bufferView {view}, which has {held}"
            ));
        };
        let components =
            bytes.chunks(stride).flat_map(move |element| element[..size].chunks(component.size()));
        Ok(components.map(move |bytes| decode(component, bytes)))
    }
}

fn decode(component: ComponentType, bytes: &[u8]) -> f64 {
    let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
    match component {
        ComponentType::I8 => f64::from(word as i8),
        ComponentType::I16 => f64::from(word as i16),
        ComponentType::U8 | ComponentType::U16 | ComponentType::U32 => f64::from(word),
        ComponentType::F32 => f64::from(f32::from_bits(word)),
    }
}
