//! The little that the library reads of a SPIR-V module.

use super::MODULES;

const MAGIC: u32 = 0x0723_0203;
const HEADER_WORDS: usize = 5;
const OP_DECORATE: u32 = 71;
const OP_FUNCTION_END: u32 = 56;
const DESCRIPTOR_SET: u32 = 34;

pub(in crate::vulkan) fn shipped(name: &str) -> Vec<u32> {
    let (_, bytes) =
        MODULES.iter().find(|(found, _)| *found == name).expect("every module is shipped");
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

/// An instruction's first word holds its length above its opcode.
fn length(first: u32) -> usize {
    (first >> 16) as usize
}

/// Whether `code` has SPIR-V's header, and whole instructions up to the end of a function.
pub(in crate::vulkan) fn is_whole(code: &[u32]) -> bool {
    let (mut at, mut has_function) = (HEADER_WORDS, false);
    while let Some(&first) = code.get(at).filter(|&&first| length(first) > 0) {
        has_function |= first & 0xffff == OP_FUNCTION_END;
        at += length(first);
    }
    at == code.len() && has_function && code[0] == MAGIC
}

/// The descriptor set of each resource of a valid module.
pub(in crate::vulkan) fn set_numbers(code: &mut [u32]) -> impl Iterator<Item = &mut u32> {
    let mut rest = &mut code[HEADER_WORDS..];
    let instructions = std::iter::from_fn(move || {
        let words = length(*rest.first()?);
        rest.split_off_mut(..words)
    });
    instructions.filter_map(|instruction| match instruction {
        [first, _, DESCRIPTOR_SET, set] if *first & 0xffff == OP_DECORATE => Some(set),
        _ => None,
    })
}
