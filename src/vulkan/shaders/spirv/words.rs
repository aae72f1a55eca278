//! SPIR-V's binary form, and those of the specification's numbers that this folder uses.

pub const MAGIC: u32 = 0x0723_0203;
pub const HEADER_WORDS: usize = 5;
/// The word of the header that every id is below.
pub const BOUND_WORD: usize = 3;
pub const BUILT_IN_POSITION: u32 = 0;

pub mod op {
    pub const LINE: u32 = 8;
    pub const EXT_INST: u32 = 12;
    pub const ENTRY_POINT: u32 = 15;
    pub const EXECUTION_MODE: u32 = 16;
    pub const TYPE_VOID: u32 = 19;
    pub const TYPE_INT: u32 = 21;
    pub const TYPE_FLOAT: u32 = 22;
    pub const TYPE_VECTOR: u32 = 23;
    pub const TYPE_MATRIX: u32 = 24;
    pub const TYPE_ARRAY: u32 = 28;
    pub const TYPE_STRUCT: u32 = 30;
    pub const TYPE_POINTER: u32 = 32;
    pub const TYPE_FORWARD_POINTER: u32 = 39;
    pub const CONSTANT: u32 = 43;
    pub const FUNCTION: u32 = 54;
    pub const FUNCTION_PARAMETER: u32 = 55;
    pub const FUNCTION_END: u32 = 56;
    pub const FUNCTION_CALL: u32 = 57;
    pub const VARIABLE: u32 = 59;
    pub const LOAD: u32 = 61;
    pub const STORE: u32 = 62;
    pub const COPY_MEMORY: u32 = 63;
    pub const ACCESS_CHAIN: u32 = 65;
    pub const IN_BOUNDS_ACCESS_CHAIN: u32 = 66;
    pub const DECORATE: u32 = 71;
    pub const MEMBER_DECORATE: u32 = 72;
    pub const VECTOR_SHUFFLE: u32 = 79;
    pub const COMPOSITE_CONSTRUCT: u32 = 80;
    pub const COMPOSITE_EXTRACT: u32 = 81;
    pub const COMPOSITE_INSERT: u32 = 82;
    pub const COPY_OBJECT: u32 = 83;
    pub const IMAGE_SAMPLE_EXPLICIT_LOD: u32 = 88;
    pub const IMAGE_FETCH: u32 = 95;
    pub const F_NEGATE: u32 = 127;
    pub const DOT: u32 = 148;
    pub const CONTROL_BARRIER: u32 = 224;
    pub const MEMORY_BARRIER: u32 = 225;
    pub const PHI: u32 = 245;
    pub const LOOP_MERGE: u32 = 246;
    pub const LABEL: u32 = 248;
    pub const BRANCH: u32 = 249;
    pub const BRANCH_CONDITIONAL: u32 = 250;
    pub const SWITCH: u32 = 251;
    pub const RETURN: u32 = 253;
    pub const RETURN_VALUE: u32 = 254;
}

pub mod decoration {
    pub const BLOCK: u32 = 2;
    pub const BUILT_IN: u32 = 11;
    pub const INVARIANT: u32 = 18;
    pub const LOCATION: u32 = 30;
    pub const COMPONENT: u32 = 31;
    pub const DESCRIPTOR_SET: u32 = 34;
    pub const NO_CONTRACTION: u32 = 42;
}

pub mod storage {
    pub const INPUT: u32 = 1;
    pub const OUTPUT: u32 = 3;
    pub const PRIVATE: u32 = 6;
}

pub mod stage {
    pub const VERTEX: u32 = 0;
    pub const CONTROL: u32 = 1;
    pub const EVALUATION: u32 = 2;
}

/// An instruction's first word holds its length above its opcode.
pub fn length(first: u32) -> usize {
    (first >> 16) as usize
}

pub fn opcode(first: u32) -> u32 {
    first & 0xffff
}

#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    pub opcode: u32,
    pub operands: &'a [u32],
}

pub fn append(code: &mut Vec<u32>, opcode: u32, operands: &[u32]) {
    code.push((1 + operands.len() as u32) << 16 | opcode);
    code.extend(operands);
}

/// Those after the header. It stops at one that is not whole.
pub fn instructions(code: &[u32]) -> impl Iterator<Item = Instruction<'_>> {
    let mut rest = code.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (&first, operands) = rest.split_off(..length(*rest.first()?))?.split_first()?;
        Some(Instruction { opcode: opcode(first), operands })
    })
}
