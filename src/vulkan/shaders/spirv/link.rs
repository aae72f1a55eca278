//! Fitting an evaluation shader's outputs to a fragment shader.

use super::interface::{Form, Variable, variables};
use super::mirror::Mirrors;
use super::words::{BOUND_WORD, HEADER_WORDS, append, instructions, op, storage};
use rustc_hash::{FxHashMap, FxHashSet};

/// One of our evaluation shaders with just the outputs that `fragment`, which may be empty, reads,
/// and declared as it declares them. Not every driver drops the others itself, and validation warns
/// of each.
pub(in crate::vulkan) fn linked(evaluation: &[u32], fragment: &[u32]) -> Vec<u32> {
    let outputs = variables(evaluation, storage::OUTPUT);
    // Ours are all plain vectors, but for the block of built-ins.
    let is_plain = |output: &&Variable| {
        output.place.location.is_some() && matches!(output.content.form, Form::Vector(_))
    };
    let mut private: FxHashSet<_> = outputs.iter().filter(is_plain).map(|it| it.id).collect();
    let mut mirrors = Mirrors::new(evaluation);
    let mut direct = variables(fragment, storage::INPUT);
    direct.retain(|input| {
        let is_ours = outputs.iter().any(|output| are_alike(output, input));
        let more = if is_ours { None } else { mirrors.with(input, &outputs) };
        more.map(|more| mirrors = more).is_none()
    });
    // An input that cannot be mirrored keeps what it covers, and validation says what is amiss.
    for output in outputs.iter().filter(|output| direct.iter().any(|input| input.overlaps(output)))
    {
        private.remove(&output.id);
    }
    rewritten(evaluation, private, mirrors)
}

fn are_alike(output: &Variable, input: &Variable) -> bool {
    let forms = (&output.content.form, &input.content.form);
    output.place == input.place && matches!(forms, (Form::Vector(a), Form::Vector(b)) if a == b)
}

/// The module with `mirrors`, and with the outputs in `private` turned into private variables. A
/// driver drops those that nothing reads, with the work that goes into them.
fn rewritten(evaluation: &[u32], mut private: FxHashSet<u32>, mut mirrors: Mirrors) -> Vec<u32> {
    let mut code = evaluation[..HEADER_WORDS].to_vec();
    let mut private_pointers = FxHashMap::default();
    let (mut main, mut main_type) = (0, [0; 2]);
    // With mirrors, a new entry point calls the old one and then fills them.
    let wrapper = (!mirrors.variables.is_empty()).then(|| mirrors.new_id());
    for instruction in instructions(evaluation) {
        let (opcode, mut operands) = (instruction.opcode, instruction.operands.to_vec());
        match (opcode, &mut operands[..]) {
            (op::ENTRY_POINT, [_, function, ..]) => {
                main = std::mem::replace(function, wrapper.unwrap_or(*function));
                // The model, the function and the name "main" come before the interface.
                let kept = operands.split_off(4).into_iter().filter(|id| !private.contains(id));
                operands.extend(kept.chain(mirrors.variables.iter().copied()));
            }
            (op::EXECUTION_MODE, [function, ..]) => *function = wrapper.unwrap_or(main),
            (op::DECORATE, [id, ..]) if private.contains(id) => continue,
            (op::TYPE_POINTER, &mut [id, storage::OUTPUT, target])
                if mirrors.is_plain_type(target) =>
            {
                let twin = *private_pointers.entry(id).or_insert(mirrors.new_id());
                append(&mut code, opcode, &[twin, storage::PRIVATE, target]);
            }
            (op::VARIABLE, [pointer, id, class, ..]) if private.contains(id) => {
                (*pointer, *class) = (private_pointers[pointer], storage::PRIVATE);
            }
            (op::ACCESS_CHAIN, [pointer, id, base, ..]) if private.contains(base) => {
                *pointer = private_pointers[pointer];
                private.insert(*id);
            }
            (op::TYPE_VOID..=op::TYPE_STRUCT, _) => code.append(&mut mirrors.decorations),
            (op::FUNCTION, &mut [result, id, _, signature]) => {
                code.append(&mut mirrors.declarations);
                if id == main {
                    main_type = [result, signature];
                }
            }
            _ => {}
        }
        append(&mut code, opcode, &operands);
    }
    if let Some(wrapper) = wrapper {
        let [void, signature] = main_type;
        append(&mut code, op::FUNCTION, &[void, wrapper, 0, signature]);
        append(&mut code, op::LABEL, &[mirrors.new_id()]);
        append(&mut code, op::FUNCTION_CALL, &[void, mirrors.new_id(), main]);
        code.append(&mut mirrors.copies);
        append(&mut code, op::RETURN, &[]);
        append(&mut code, op::FUNCTION_END, &[]);
    }
    code[BOUND_WORD] = mirrors.bound;
    code
}
