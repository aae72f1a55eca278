//! What the library reads and edits of a SPIR-V module.

mod flow;
mod interface;
mod link;
mod mirror;
mod precise;
#[cfg(test)]
mod tests;
mod words;

pub(in crate::vulkan) use link::linked;
pub(in crate::vulkan) use precise::made_precise;

use super::MODULES;
use words::{HEADER_WORDS, MAGIC, decoration, length, op, opcode};

/// A module of `glsl/spirv`, [made precise](made_precise).
pub(in crate::vulkan) fn shipped(name: &str) -> Vec<u32> {
    made_precise(&as_compiled(name))
}

fn as_compiled(name: &str) -> Vec<u32> {
    let (_, bytes) =
        MODULES.iter().find(|(found, _)| *found == name).expect("every module is shipped");
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

/// Whether `code` has SPIR-V's header, and whole instructions up to the end of a function.
pub(in crate::vulkan) fn is_whole(code: &[u32]) -> bool {
    let (mut at, mut has_function) = (HEADER_WORDS, false);
    while let Some(&first) = code.get(at).filter(|&&first| length(first) > 0) {
        has_function |= opcode(first) == op::FUNCTION_END;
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
        [first, _, decoration::DESCRIPTOR_SET, set] if opcode(*first) == op::DECORATE => Some(set),
        _ => None,
    })
}
