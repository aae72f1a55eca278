//! New outputs that are declared as a fragment shader declares its inputs, and are filled from ours.
//!
//! Vulkan matches an input only with an output of the same type and decorations. A block, an array
//! or half a vector thus needs an output of its own, even where it covers just our locations.

use super::interface::{Form, Place, Scalar, Type, Variable, Vector};
use super::words::{BOUND_WORD, Instruction, append, decoration, instructions, op, storage};
use rustc_hash::FxHashMap;

/// Additions to an evaluation shader, by where they go.
#[derive(Clone, Default)]
pub struct Mirrors {
    /// The first id that is still free.
    pub bound: u32,
    pub variables: Vec<u32>,
    pub decorations: Vec<u32>,
    pub declarations: Vec<u32>,
    /// The body of a function that fills the variables.
    pub copies: Vec<u32>,
    /// What must be declared only once, by its opcode and operands.
    unique: FxHashMap<Vec<u32>, u32>,
}

/// An id with that of its type.
#[derive(Clone, Copy)]
struct Value {
    of: u32,
    id: u32,
}

impl Mirrors {
    pub fn new(evaluation: &[u32]) -> Self {
        let is_unique = |opcode| matches!(opcode, op::TYPE_VOID..=op::TYPE_MATRIX);
        let types = instructions(evaluation).filter(|instruction| is_unique(instruction.opcode));
        let entry = |it: Instruction| ([&[it.opcode], &it.operands[1..]].concat(), it.operands[0]);
        Self {
            bound: evaluation[BOUND_WORD],
            unique: types.map(entry).collect(),
            ..Self::default()
        }
    }

    /// Whether the shader's own type `id` is a number, a vector or a matrix.
    pub fn is_plain_type(&self, id: u32) -> bool {
        self.unique.values().any(|&known| known == id)
    }

    pub fn new_id(&mut self) -> u32 {
        self.bound += 1;
        self.bound - 1
    }

    /// These additions and an output for `input`, if `outputs` have every number that it holds.
    pub fn with(&self, input: &Variable, outputs: &[Variable]) -> Option<Self> {
        let mut more = self.clone();
        let value = more.gather(&input.content, input.place, outputs)?;
        let pointer = more.new_type(op::TYPE_POINTER, &[storage::OUTPUT, value.of]);
        let id = more.new_id();
        append(&mut more.declarations, op::VARIABLE, &[pointer, id, storage::OUTPUT]);
        append(&mut more.copies, op::STORE, &[id, value.id]);
        more.decorate(op::DECORATE, &[id], input.place);
        more.variables.push(id);
        Some(more)
    }

    fn decorate(&mut self, opcode: u32, target: &[u32], place: Place) {
        let location = place.location.map(|location| [decoration::LOCATION, location]);
        let component = (place.component > 0).then_some([decoration::COMPONENT, place.component]);
        for decoration in location.into_iter().chain(component) {
            append(&mut self.decorations, opcode, &[target, &decoration].concat());
        }
    }

    fn new_type(&mut self, opcode: u32, operands: &[u32]) -> u32 {
        let id = self.new_id();
        append(&mut self.declarations, opcode, &[&[id], operands].concat());
        id
    }

    fn unique_type(&mut self, opcode: u32, operands: &[u32]) -> u32 {
        self.once([&[opcode], operands].concat(), |this| this.new_type(opcode, operands))
    }

    fn once(&mut self, key: Vec<u32>, declare: impl FnOnce(&mut Self) -> u32) -> u32 {
        let id = self.unique.get(&key).copied().unwrap_or_else(|| declare(self));
        self.unique.insert(key, id);
        id
    }

    fn vector_type(&mut self, Vector { scalar, width }: Vector) -> u32 {
        let scalar = match scalar {
            Scalar::Float => self.unique_type(op::TYPE_FLOAT, &[32]),
            Scalar::Int { signed } => self.unique_type(op::TYPE_INT, &[32, signed.into()]),
        };
        if width == 1 { scalar } else { self.unique_type(op::TYPE_VECTOR, &[scalar, width]) }
    }

    fn compute(&mut self, opcode: u32, of: u32, operands: &[u32]) -> Value {
        let id = self.new_id();
        append(&mut self.copies, opcode, &[&[of, id], operands].concat());
        Value { of, id }
    }

    /// Builds a value of the type `content` from what `outputs` hold from `place` on.
    fn gather(&mut self, content: &Type, mut place: Place, outputs: &[Variable]) -> Option<Value> {
        let mut parts = Vec::new();
        let of = match &content.form {
            Form::Vector(vector) => return self.gather_vector(*vector, place, outputs),
            Form::Matrix(part, count) | Form::Array(part, count) => {
                for _ in 0..*count {
                    parts.push(self.gather(part, place, outputs)?);
                    place.location = Some(place.location?.checked_add(part.size)?);
                }
                self.list_type(&content.form, parts.first()?.of, *count)
            }
            Form::Struct { is_block, members } => {
                for (member, own) in members {
                    let location = own.location.or(place.location)?;
                    let at = Place { location: Some(location), ..*own };
                    parts.push(self.gather(member, at, outputs)?);
                    place.location = location.checked_add(member.size);
                }
                let types: Vec<_> = parts.iter().map(|part| part.of).collect();
                let places: Vec<_> = members.iter().map(|&(_, own)| own).collect();
                self.struct_type(&types, &places, *is_block)
            }
            Form::Other => return None,
        };
        let ids: Vec<_> = parts.iter().map(|part| part.id).collect();
        Some(self.compute(op::COMPOSITE_CONSTRUCT, of, &ids))
    }

    fn list_type(&mut self, form: &Form, part: u32, count: u32) -> u32 {
        if matches!(form, Form::Matrix(..)) {
            return self.unique_type(op::TYPE_MATRIX, &[part, count]);
        }
        let uint = self.unique_type(op::TYPE_INT, &[32, 0]);
        let length = self.once(vec![op::CONSTANT, count], |this| {
            let id = this.new_id();
            append(&mut this.declarations, op::CONSTANT, &[uint, id, count]);
            id
        });
        self.unique_type(op::TYPE_ARRAY, &[part, length])
    }

    fn struct_type(&mut self, members: &[u32], places: &[Place], is_block: bool) -> u32 {
        let marks = places.iter().flat_map(|at| [at.location.unwrap_or(u32::MAX), at.component]);
        let key = [op::TYPE_STRUCT, is_block.into()].into_iter().chain(members.iter().copied());
        self.once(key.chain(marks).collect(), |this| {
            let id = this.new_type(op::TYPE_STRUCT, members);
            if is_block {
                append(&mut this.decorations, op::DECORATE, &[id, decoration::BLOCK]);
            }
            for (number, &place) in (0..).zip(places) {
                this.decorate(op::MEMBER_DECORATE, &[id, number], place);
            }
            id
        })
    }

    fn gather_vector(&mut self, wanted: Vector, at: Place, outputs: &[Variable]) -> Option<Value> {
        let location = at.location?;
        let source = outputs.iter().find(|output| output.place.location == Some(location))?;
        let Form::Vector(given) = source.content.form else { return None };
        let first = at.component.checked_sub(source.place.component)?;
        if given.scalar != wanted.scalar || first.saturating_add(wanted.width) > given.width {
            return None;
        }
        let (given_type, wanted_type) = (self.vector_type(given), self.vector_type(wanted));
        let whole = self.compute(op::LOAD, given_type, &[source.id]);
        Some(match wanted.width {
            _ if wanted == given => whole,
            1 => self.compute(op::COMPOSITE_EXTRACT, wanted_type, &[whole.id, first]),
            width => {
                let operands: Vec<_> =
                    [whole.id; 2].into_iter().chain(first..first + width).collect();
                self.compute(op::VECTOR_SHUFFLE, wanted_type, &operands)
            }
        })
    }
}
