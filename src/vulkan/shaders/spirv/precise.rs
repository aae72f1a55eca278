//! Makes positions come out the same in every pipeline.
//!
//! Neighbouring patches, and the passes over one patch, run in different pipelines. A driver may
//! fuse and regroup each one's arithmetic differently, unless it is decorated `NoContraction`.
//! GLSL's `precise` does not see to that: it skips `fma` and the other built-in functions, it stops
//! at a call, and a host may forget it. So this follows each position back through the compiled
//! module, and decorates all that it meets.

use super::flow;
use super::interface::variables;
use super::words::{
    BOUND_WORD, HEADER_WORDS, Instruction, append, decoration, instructions, op, stage, storage,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Of `subdiv_position` in `interface.glsl`, and of the position in a capture.
const POSITION_LOCATION: u32 = 0;

/// A valid module with `NoContraction` on all float arithmetic that a position depends on, and
/// `Invariant` on the variables that carry it from stage to stage. In a vertex or control shader
/// every output counts as on the way to a position. Fragment and compute shaders stay as they are.
pub(in crate::vulkan) fn made_precise(code: &[u32]) -> Vec<u32> {
    let entry = instructions(code).find(|instruction| instruction.opcode == op::ENTRY_POINT);
    let model = entry.map(|entry| entry.operands[0]);
    let Some(model @ (stage::VERTEX | stage::CONTROL | stage::EVALUATION)) = model else {
        return code.to_vec();
    };
    let mut outputs = variables(code, storage::OUTPUT);
    if model == stage::EVALUATION {
        outputs.retain(|output| {
            output.has_position || output.place.location == Some(POSITION_LOCATION)
        });
    }
    let graph = Graph::new(code);
    let needed = graph.reached_from(outputs.iter().map(|output| output.id));
    let arithmetic = graph.arithmetic.iter().filter(|&&id| needed[id as usize]);

    // On an input it has no effect, but the two sides of an interface must be decorated alike.
    // Fragment shaders are the host's, so the last stage's own outputs are left as declared.
    let mut carriers = if model == stage::EVALUATION { Vec::new() } else { outputs };
    if model != stage::VERTEX {
        let inputs = variables(code, storage::INPUT);
        carriers.extend(inputs.into_iter().filter(|input| input.place.location.is_some()));
    }
    let invariant = carriers.iter().map(|variable| [variable.id, decoration::INVARIANT]);
    decorated(code, invariant.chain(arithmetic.map(|&id| [id, decoration::NO_CONTRACTION])))
}

/// Adds each pair of an id and a decoration that the module lacks.
fn decorated(code: &[u32], wanted: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
    // Decorations end where the types begin.
    let is_type = |opcode| (op::TYPE_VOID..=op::TYPE_FORWARD_POINTER).contains(&opcode);
    let (mut present, mut end) = (FxHashSet::default(), HEADER_WORDS);
    for Instruction { opcode, operands } in instructions(code).take_while(|i| !is_type(i.opcode)) {
        present.extend((opcode == op::DECORATE).then_some(operands));
        end += 1 + operands.len();
    }
    let mut edited = code[..end].to_vec();
    for operands in wanted.filter(|operands| !present.contains(&operands[..])) {
        append(&mut edited, op::DECORATE, &operands);
    }
    edited.extend(&code[end..]);
    edited
}

/// What each id depends on. A label stands for its block being run, a variable for all that is
/// ever stored in it, and a function for what it returns to any caller.
struct Graph {
    needs: Vec<Vec<u32>>,
    /// The results of float arithmetic.
    arithmetic: Vec<u32>,
    float_types: FxHashSet<u32>,
    /// The variable or parameter that each pointer points into.
    bases: FxHashMap<u32, u32>,
}

#[derive(Default)]
struct Function<'a> {
    id: u32,
    parameters: Vec<u32>,
    blocks: Vec<Block<'a>>,
}

struct Block<'a> {
    label: u32,
    /// It ends with the branch or the return.
    body: Vec<Instruction<'a>>,
}

impl Block<'_> {
    /// The value that chooses among the successors, and their labels.
    fn branch(&self) -> (Option<u32>, Vec<u32>) {
        match self.body.last().map(|last| (last.opcode, last.operands)) {
            Some((op::BRANCH, &[target])) => (None, vec![target]),
            Some((op::BRANCH_CONDITIONAL, &[condition, yes, no, ..])) => {
                (Some(condition), vec![yes, no])
            }
            // After the default, each label follows its case's number, which GLSL holds to 32 bits.
            Some((op::SWITCH, [selector, cases @ ..])) => {
                (Some(*selector), cases.iter().step_by(2).copied().collect())
            }
            _ => (None, Vec::new()),
        }
    }
}

impl Graph {
    fn new(code: &[u32]) -> Self {
        let mut graph = Self {
            needs: vec![Vec::new(); code[BOUND_WORD] as usize],
            arithmetic: Vec::new(),
            float_types: FxHashSet::default(),
            bases: FxHashMap::default(),
        };
        let functions = graph.read(code);
        for function in &functions {
            let labels = function.blocks.iter().map(|block| block.label);
            let numbers: FxHashMap<_, _> = labels.zip(0..).collect();
            graph.add_control(function, &numbers);
            for block in &function.blocks {
                for &instruction in &block.body {
                    let scope = Scope { functions: &functions, function, numbers: &numbers };
                    graph.add_instruction(&scope, block.label, instruction);
                }
            }
        }
        graph
    }

    /// Notes the types and the pointers, and sorts the rest into functions.
    fn read<'a>(&mut self, code: &'a [u32]) -> Vec<Function<'a>> {
        let (mut functions, mut open) = (Vec::new(), Function::default());
        for instruction in instructions(code) {
            match (instruction.opcode, instruction.operands) {
                (op::TYPE_FLOAT, &[id, ..]) => self.float_types.extend([id]),
                (op::TYPE_VECTOR | op::TYPE_MATRIX, &[id, part, _]) => {
                    self.float_types.extend(self.float_types.contains(&part).then_some(id));
                }
                (op::VARIABLE | op::FUNCTION_PARAMETER, &[_, id, ..]) => {
                    self.bases.insert(id, id);
                }
                (
                    op::ACCESS_CHAIN | op::IN_BOUNDS_ACCESS_CHAIN | op::COPY_OBJECT,
                    &[_, id, from, ..],
                ) => self.bases.extend(self.bases.get(&from).map(|&base| (id, base))),
                _ => {}
            }
            match (instruction.opcode, instruction.operands) {
                (op::FUNCTION, &[_, id, ..]) => open.id = id,
                (op::FUNCTION_PARAMETER, &[_, id]) => open.parameters.push(id),
                (op::LABEL, &[label]) => open.blocks.push(Block { label, body: Vec::new() }),
                (op::FUNCTION_END, _) => functions.push(std::mem::take(&mut open)),
                (op::LINE, _) | (_, []) => {}
                _ => open.blocks.last_mut().into_iter().for_each(|at| at.body.push(instruction)),
            }
        }
        functions
    }

    fn add(&mut self, id: u32, needs: impl IntoIterator<Item = u32>) {
        if let Some(list) = self.needs.get_mut(id as usize) {
            list.extend(needs);
        }
    }

    /// `needs` decide what is written through `pointer`, if that is one.
    fn add_write(&mut self, pointer: u32, needs: [u32; 2]) {
        if let Some(&base) = self.bases.get(&pointer) {
            self.add(base, needs.into_iter().chain([pointer]));
        }
    }

    fn add_control(&mut self, function: &Function, numbers: &FxHashMap<u32, usize>) {
        let blocks = &function.blocks;
        let onward = |block: &Block| block.branch().1.iter().map(|label| numbers[label]).collect();
        let successors: Vec<_> = blocks.iter().map(onward).collect();
        for (block, deciders) in blocks.iter().zip(flow::deciders(&successors)) {
            self.add(block.label, [blocks[0].label]);
            for decider in deciders.into_iter().map(|number| &blocks[number]) {
                self.add(block.label, decider.branch().0.into_iter().chain([decider.label]));
            }
        }
    }

    fn add_instruction(&mut self, scope: &Scope, label: u32, instruction: Instruction) {
        match (instruction.opcode, instruction.operands) {
            (op::STORE | op::COPY_MEMORY, &[pointer, value, ..]) => {
                self.add_write(pointer, [value, label]);
            }
            (op::RETURN_VALUE, &[value]) => self.add(scope.function.id, [value, label]),
            (op::PHI, [_, id, ways @ ..]) => {
                for &[value, from] in ways.as_chunks().0 {
                    let condition = scope.function.blocks[scope.numbers[&from]].branch().0;
                    self.add(*id, [value, from, label].into_iter().chain(condition));
                }
            }
            (op::FUNCTION_CALL, &[_, id, callee, ref arguments @ ..]) => {
                self.add(id, [callee, label]);
                let called = scope.functions.iter().find(|function| function.id == callee);
                let called = called.expect("a valid module has each function that it calls");
                self.add(called.blocks[0].label, [label]);
                for (&parameter, &argument) in called.parameters.iter().zip(arguments) {
                    self.add(parameter, [argument]);
                    self.add_write(argument, [parameter, label]);
                }
            }
            // These have no result.
            (op::LOOP_MERGE..=op::SWITCH | op::CONTROL_BARRIER | op::MEMORY_BARRIER, _) => {}
            (opcode, &[result_type, id, ref operands @ ..]) => {
                self.add(id, ids_among(opcode, operands).chain([label]));
                if opcode == op::EXT_INST {
                    // `modf` and `frexp` write through a pointer.
                    ids_among(opcode, operands).for_each(|to| self.add_write(to, [id, label]));
                }
                let computes = matches!(opcode, op::F_NEGATE..=op::DOT | op::EXT_INST);
                if computes && self.float_types.contains(&result_type) {
                    self.arithmetic.push(id);
                }
            }
            _ => {}
        }
    }

    /// For each id, whether one of `roots` depends on it.
    fn reached_from(&self, roots: impl Iterator<Item = u32>) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.needs.len()], Vec::from_iter(roots));
        while let Some(id) = pending.pop() {
            if let Some(seen @ false) = reached.get_mut(id as usize) {
                *seen = true;
                pending.extend(&self.needs[id as usize]);
            }
        }
        reached
    }
}

/// What an instruction can refer to.
struct Scope<'a> {
    functions: &'a [Function<'a>],
    function: &'a Function<'a>,
    /// The place of each label's block in the function.
    numbers: &'a FxHashMap<u32, usize>,
}

/// The operands after the result, without the literals of the common instructions. Any other
/// literal passes for an id, which at worst decorates more than is needed.
fn ids_among(opcode: u32, operands: &[u32]) -> impl Iterator<Item = u32> {
    let literals = match opcode {
        op::VARIABLE => 0..1,
        op::EXT_INST => 0..2,
        op::LOAD | op::COMPOSITE_EXTRACT => 1..usize::MAX,
        op::VECTOR_SHUFFLE | op::COMPOSITE_INSERT => 2..usize::MAX,
        op::IMAGE_SAMPLE_EXPLICIT_LOD | op::IMAGE_FETCH => 2..3,
        _ => 0..0,
    };
    (0..).zip(operands).filter(move |(place, _)| !literals.contains(place)).map(|(_, &id)| id)
}
