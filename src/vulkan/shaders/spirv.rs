//! The little that the library reads and edits of a SPIR-V module.

use super::MODULES;

const MAGIC: u32 = 0x0723_0203;
const HEADER_WORDS: usize = 5;
const OP_NAME: u32 = 5;
const OP_ENTRY_POINT: u32 = 15;
const OP_VARIABLE: u32 = 59;
const OP_STORE: u32 = 62;
const OP_DECORATE: u32 = 71;
const OP_FUNCTION_END: u32 = 56;
const LOCATION: u32 = 30;
const DESCRIPTOR_SET: u32 = 34;
const INPUT: u32 = 1;
const OUTPUT: u32 = 3;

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

fn instructions(code: &[u32]) -> impl Iterator<Item = &[u32]> + Clone {
    let mut rest = code.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || rest.split_off(..length(*rest.first()?)))
}

/// The id and the location of each variable of a storage class that has one.
fn located(code: &[u32], class: u32) -> Vec<[u32; 2]> {
    let is_variable = |id: u32| {
        let declares = |words: &[u32]| {
            words[0] & 0xffff == OP_VARIABLE && words.get(2..4) == Some(&[id, class])
        };
        instructions(code).any(declares)
    };
    let location = |words: &[u32]| match *words {
        [first, id, LOCATION, location] if first & 0xffff == OP_DECORATE && is_variable(id) => {
            Some([id, location])
        }
        _ => None,
    };
    instructions(code).filter_map(location).collect()
}

/// One of our evaluation shaders without the outputs that `fragment`, which may be empty, does
/// not declare. Not every driver drops them itself, and validation warns of each.
pub(in crate::vulkan) fn linked(evaluation: &[u32], fragment: &[u32]) -> Vec<u32> {
    let inputs = located(fragment, INPUT);
    let mut unread = located(evaluation, OUTPUT);
    unread.retain(|[_, location]| inputs.iter().all(|input| input[1] != *location));
    let is_unread = |id: &u32| unread.iter().any(|output| output[0] == *id);

    let mut code = evaluation[..HEADER_WORDS].to_vec();
    for words in instructions(evaluation) {
        // `outputs.glsl` only ever stores whole variables.
        match words[0] & 0xffff {
            OP_NAME | OP_DECORATE | OP_STORE if is_unread(&words[1]) => {}
            OP_VARIABLE if is_unread(&words[2]) => {}
            OP_ENTRY_POINT => {
                // The model, the function and the name "main" come before the interface.
                let (head, interface) = words.split_at(5);
                let start = code.len();
                code.extend(head.iter().chain(interface.iter().filter(|id| !is_unread(id))));
                code[start] = ((code.len() - start) as u32) << 16 | OP_ENTRY_POINT;
            }
            _ => code.extend(words),
        }
    }
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn linking_keeps_just_the_outputs_that_are_read() {
        let locations = |fragment: &[u32]| {
            let code = linked(&shipped("regular.tese"), fragment);
            assert!(is_whole(&code));
            let mut kept: Vec<_> = located(&code, OUTPUT).iter().map(|output| output[1]).collect();
            kept.sort_unstable();
            kept
        };
        assert_eq!(locations(&shipped("plain.frag")), [0, 1]);
        assert_eq!(locations(&shipped("lit.frag")), [0, 1, 2, 4, 6]);
        assert_eq!(locations(&[]), [0u32; 0]);
    }
}
