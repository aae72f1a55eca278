//! A module's inputs and outputs. Hosts' modules come here too, so nothing in one is trusted.

use super::words::{BUILT_IN_POSITION, decoration, instructions, op};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::rc::Rc;

/// The size of a type whose size is not known here. It covers every later location.
const UNKNOWN: u32 = u32::MAX;

pub struct Variable {
    pub id: u32,
    pub content: Rc<Type>,
    pub place: Place,
    /// It is `gl_Position`, or the block that holds it.
    pub has_position: bool,
}

/// The decorations that say where a variable or a block's member lies.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Place {
    pub location: Option<u32>,
    pub component: u32,
}

pub struct Type {
    pub form: Form,
    /// How many locations it takes.
    pub size: u32,
}

pub enum Form {
    /// A scalar is one of width 1.
    Vector(Vector),
    Matrix(Rc<Type>, u32),
    Array(Rc<Type>, u32),
    Struct {
        is_block: bool,
        members: Vec<(Rc<Type>, Place)>,
    },
    /// Numbers that do not have 32 bits, and whatever an interface cannot hold.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Vector {
    pub scalar: Scalar,
    pub width: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Float,
    Int { signed: bool },
}

impl Variable {
    /// One range, or one for each member of a block; none for a built-in. The array over a patch's
    /// vertices counts like any other.
    pub fn locations(&self) -> Vec<Range<u32>> {
        let range = |of: &Type, at: Place| at.location.map(|it| it..it.saturating_add(of.size));
        let mut ranges = Vec::from_iter(range(&self.content, self.place));
        if let Form::Struct { members, .. } = &self.content.form {
            ranges.extend(members.iter().filter_map(|(member, place)| range(member, *place)));
        }
        ranges
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let meets = |a: &Range<u32>, b: &Range<u32>| a.start < b.end && b.start < a.end;
        let theirs = other.locations();
        self.locations().iter().any(|own| theirs.iter().any(|range| meets(own, range)))
    }
}

impl Type {
    fn new(form: Form) -> Rc<Self> {
        let size = match &form {
            Form::Vector(_) => 1,
            Form::Matrix(part, count) | Form::Array(part, count) => {
                part.size.saturating_mul(*count)
            }
            Form::Struct { members, .. } => {
                members.iter().map(|(member, _)| member.size).fold(0, u32::saturating_add)
            }
            Form::Other => UNKNOWN,
        };
        Rc::new(Self { form, size })
    }
}

/// What has been read so far. SPIR-V puts decorations first, and each type before its uses.
#[derive(Default)]
struct Declarations {
    /// By id, and for a member its number.
    places: FxHashMap<(u32, Option<u32>), Place>,
    blocks: FxHashSet<u32>,
    positions: FxHashSet<u32>,
    constants: FxHashMap<u32, u32>,
    /// A pointer's is that of its target.
    types: FxHashMap<u32, Rc<Type>>,
}

impl Declarations {
    fn type_of(&self, id: u32) -> Rc<Type> {
        self.types.get(&id).cloned().unwrap_or_else(|| Type::new(Form::Other))
    }

    fn place_of(&self, id: u32, member: Option<u32>) -> Place {
        self.places.get(&(id, member)).copied().unwrap_or_default()
    }

    fn decorate(&mut self, id: u32, member: Option<u32>, decoration: &[u32]) {
        let place = self.places.entry((id, member)).or_default();
        match *decoration {
            [decoration::LOCATION, location] => place.location = Some(location),
            [decoration::COMPONENT, component] => place.component = component,
            [decoration::BLOCK] => self.blocks.extend([id]),
            [decoration::BUILT_IN, BUILT_IN_POSITION] => self.positions.extend([id]),
            _ => {}
        }
    }

    /// The form of the type, if the instruction declares one that is known here.
    fn form(&self, opcode: u32, id: u32, operands: &[u32]) -> Option<Form> {
        let scalar = |scalar| Form::Vector(Vector { scalar, width: 1 });
        Some(match (opcode, operands) {
            (op::TYPE_FLOAT, [32]) => scalar(Scalar::Float),
            (op::TYPE_INT, &[32, signed]) => scalar(Scalar::Int { signed: signed != 0 }),
            (op::TYPE_VECTOR, &[part, width @ 2..=4]) => match self.type_of(part).form {
                Form::Vector(Vector { scalar, .. }) => Form::Vector(Vector { scalar, width }),
                _ => return None,
            },
            (op::TYPE_MATRIX, &[column, count]) => Form::Matrix(self.type_of(column), count),
            (op::TYPE_ARRAY, &[element, length]) => {
                Form::Array(self.type_of(element), *self.constants.get(&length)?)
            }
            (op::TYPE_STRUCT, members @ [_, ..]) => {
                let member = |(number, &of)| (self.type_of(of), self.place_of(id, Some(number)));
                let members = (0..).zip(members).map(member).collect();
                Form::Struct { is_block: self.blocks.contains(&id), members }
            }
            _ => return None,
        })
    }
}

/// The variables of a storage class.
pub fn variables(code: &[u32], storage: u32) -> Vec<Variable> {
    let (mut known, mut found) = (Declarations::default(), Vec::new());
    for instruction in instructions(code) {
        match (instruction.opcode, instruction.operands) {
            (op::DECORATE, [id, rest @ ..]) => known.decorate(*id, None, rest),
            (op::MEMBER_DECORATE, [id, member, rest @ ..]) => {
                known.decorate(*id, Some(*member), rest);
            }
            (op::CONSTANT, &[_, id, value @ (1..)]) => known.constants.extend([(id, value)]),
            (op::TYPE_POINTER, &[id, _, target]) => {
                known.types.insert(id, known.type_of(target));
                known.positions.extend(known.positions.contains(&target).then_some(id));
            }
            (op::VARIABLE, &[pointer, id, class, ..]) if class == storage => found.push(Variable {
                id,
                content: known.type_of(pointer),
                place: known.place_of(id, None),
                has_position: [pointer, id].iter().any(|id| known.positions.contains(id)),
            }),
            (op::FUNCTION, _) => break,
            (opcode, &[id, ref rest @ ..]) => {
                let form = known.form(opcode, id, rest);
                known.types.extend(form.map(|form| (id, Type::new(form))));
            }
            _ => {}
        }
    }
    found
}
