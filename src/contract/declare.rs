//! The macros that declare shared things. Each makes Rust items, and in tests also their GLSL.

/// A value that does not fit its field of a [`Word`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overflow {
    pub field: &'static str,
    pub value: u32,
    pub most: u32,
}

/// Fields that share 32 bits.
pub(crate) trait Word {
    fn pack(self) -> Result<u32, Overflow>;
}

/// What one ring gives a patch's corner: a mask `M` for each slot, then up to three numbers.
pub(crate) trait Corner<M> {
    fn into_slots(self) -> (Vec<M>, [f64; 3]);
}

/// The largest value of a field.
macro_rules! most {
    (bool, $bits:expr) => {
        true
    };
    (u32, $bits:expr) => {
        u32::MAX >> (32 - $bits)
    };
}

/// Declares, in this order:
///
/// - `constants`: numbers.
/// - `codes`: enums, which GLSL sees as `NAME_VARIANT`.
/// - `words`: bit fields from the lowest bit up, each with its width. GLSL gets a struct with
///   `unpack_name` and `pack_name`; `MOST` holds each field's largest value.
/// - `records`: structs with the same offsets on both sides. One of four `u32` also gets
///   `read_name` and `write_name`, from and to a texel.
macro_rules! contract {
    (
        constants {$(
            $(#[doc = $constant_doc:literal])*
            $constant:ident: $constant_type:ident = $value:expr;
        )*}
        codes {$(
            $(#[doc = $code_doc:literal])*
            $code:ident { $($(#[doc = $variant_doc:literal])* $variant:ident),* $(,)? }
        )*}
        words {$(
            $(#[doc = $word_doc:literal])*
            $word:ident {
                $($(#[doc = $bits_doc:literal])* $bit_field:ident: $bits_type:ident = $bits:expr),*
                $(,)?
            }
        )*}
        records {$(
            $(#[doc = $record_doc:literal])*
            $record:ident { $($(#[doc = $field_doc:literal])* $field:ident: $type:ident),* $(,)? }
        )*}
    ) => {
        // Some of these only shaders use, so none counts as dead.
        $(
            $(#[doc = $constant_doc])*
            #[allow(dead_code)]
            pub(crate) const $constant: $constant_type = $value;
        )*
        $(
            $(#[doc = $code_doc])*
            #[allow(dead_code)]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub(crate) enum $code { $($(#[doc = $variant_doc])* $variant),* }

            impl $code {
                /// In the order of their codes.
                #[allow(dead_code)]
                pub const ALL: [Self; [$($code::$variant),*].len()] = [$(Self::$variant),*];
            }
        )*
        $(
            $(#[doc = $word_doc])*
            #[allow(dead_code)]
            #[derive(Clone, Copy, Debug, Default)]
            pub(crate) struct $word { $($(#[doc = $bits_doc])* pub $bit_field: $bits_type),* }

            impl $word {
                #[allow(dead_code)]
                pub const MOST: Self = Self { $($bit_field: most!($bits_type, $bits)),* };
            }

            impl super::Word for $word {
                fn pack(self) -> Result<u32, super::Overflow> {
                    const { assert!(super::declare::fit_a_word(&[$($bits),*])) };
                    let fields = [$((
                        concat!(stringify!($word), "::", stringify!($bit_field)),
                        u32::from(self.$bit_field),
                        $bits,
                    )),*];
                    super::declare::pack_fields(&fields)
                }
            }
        )*
        $(
            $(#[doc = $record_doc])*
            #[allow(dead_code)]
            #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
            #[repr(C)]
            pub(crate) struct $record { $($(#[doc = $field_doc])* pub $field: $type),* }
        )*

        #[cfg(test)]
        pub(super) fn write_glsl(out: &mut super::generate::Glsl) {
            #[allow(unused_imports)]
            use super::generate::Member;
            $(out.constant(&[$($constant_doc),*], stringify!($constant), stringify!($constant_type), &format!("{:?}", $constant));)*
            $(out.codes(&[$($code_doc),*], stringify!($code), &[$((stringify!($variant), $code::$variant as u32)),*]);)*
            $(out.word(&[$($word_doc),*], stringify!($word), &[$(Member {
                doc: &[$($bits_doc),*],
                name: stringify!($bit_field),
                rust_type: stringify!($bits_type),
                number: $bits as usize,
            }),*]);)*
            $(out.record(&[$($record_doc),*], stringify!($record), size_of::<$record>(), &[$(Member {
                doc: &[$($field_doc),*],
                name: stringify!($field),
                rust_type: stringify!($type),
                number: std::mem::offset_of!($record, $field),
            }),*]);)*
        }
    };
}

pub(super) const fn fit_a_word(widths: &[u32]) -> bool {
    let (mut sum, mut index) = (0, 0);
    while index < widths.len() {
        sum += widths[index];
        index += 1;
    }
    sum <= u32::BITS
}

/// Packs `(name, value, width)` from the lowest bit up.
#[inline]
pub(super) fn pack_fields(fields: &[(&'static str, u32, u32)]) -> Result<u32, Overflow> {
    let (mut word, mut shift) = (0, 0);
    for &(field, value, bits) in fields {
        let most = most!(u32, bits);
        if value > most {
            return Err(Overflow { field, value, most });
        }
        word |= value << shift;
        shift += bits;
    }
    Ok(word)
}

/// Declares each method's [`Corner`]. GLSL gets `PREFIX_SLOT` for every name, `PREFIX_MASKS` and
/// `PREFIX_MASK_POINTS`.
macro_rules! corners {
    ($(
        $(#[doc = $doc:literal])*
        $name:ident as $prefix:ident {
            points { $($(#[doc = $point_doc:literal])* $point:ident),* $(,)? }
            vectors { $($(#[doc = $vector_doc:literal])* $vector:ident),* $(,)? }
            constants { $($(#[doc = $number_doc:literal])* $number:ident),* $(,)? }
        }
    )*) => {
        $(
            $(#[doc = $doc])*
            pub(crate) struct $name<M> {
                $($(#[doc = $point_doc])* pub $point: M,)*
                $($(#[doc = $vector_doc])* pub $vector: M,)*
                $($(#[doc = $number_doc])* pub $number: f64,)*
            }

            impl<M> super::Corner<M> for $name<M> {
                fn into_slots(self) -> (Vec<M>, [f64; 3]) {
                    let (given, mut numbers): (&[f64], _) = (&[$(self.$number),*], [0.0; 3]);
                    numbers[..given.len()].copy_from_slice(given);
                    (vec![$(self.$point,)* $(self.$vector,)*], numbers)
                }
            }
        )*

        #[cfg(test)]
        pub(super) fn write_glsl(out: &mut super::generate::Glsl) {
            $(out.corner(
                &[$($doc),*],
                stringify!($prefix),
                [&[$(stringify!($point)),*], &[$(stringify!($vector)),*], &[$(stringify!($number)),*]],
            );)*
        }
    };
}

/// Declares the specialisation constants. Each is a `u32` in Rust; its id is its offset in words.
macro_rules! specialisation {
    ($($(#[doc = $doc:literal])* $name:ident: $glsl:ident,)*) => {
        /// The specialisation constants of every shader. Flags are 0 or 1.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[derive(bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        pub(crate) struct Constants { $($(#[doc = $doc])* pub $name: u32,)* }

        #[cfg(test)]
        pub(super) fn write_specialisation(out: &mut super::generate::Glsl) {
            $(out.specialisation(
                &[$($doc),*],
                stringify!($name),
                stringify!($glsl),
                std::mem::offset_of!(Constants, $name) / 4,
            );)*
        }
    };
}
