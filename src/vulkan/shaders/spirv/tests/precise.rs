//! The library walks back from each position. This check walks forward instead: from each float
//! operation that a driver is free to rewrite, to see whether its result can reach a position.

use super::super::{as_compiled, made_precise, shipped};
use super::{Line, Listing, assert_valid, names};
use std::collections::{BTreeSet, HashMap, HashSet};

const ARITHMETIC: &str = "OpFNegate OpFAdd OpFSub OpFMul OpFDiv OpFRem OpFMod OpVectorTimesScalar \
    OpMatrixTimesScalar OpVectorTimesMatrix OpMatrixTimesVector OpMatrixTimesMatrix \
    OpOuterProduct OpDot OpExtInst";

/// The float operations without `NoContraction`.
fn free_operations(listing: &Listing) -> Vec<&Line> {
    let mut floats = HashSet::new();
    for line in &listing.0 {
        let composite = line.op == "OpTypeVector" || line.op == "OpTypeMatrix";
        if line.op == "OpTypeFloat" || (composite && floats.contains(&line.operands[0])) {
            floats.insert(&line.result);
        }
    }
    let decorations = listing.all("OpDecorate").filter(|line| line.operands[1] == "NoContraction");
    let held: HashSet<_> = decorations.map(|line| &line.operands[0]).collect();
    let names: HashSet<_> = ARITHMETIC.split_whitespace().collect();
    let arithmetic = listing.0.iter().filter(|line| names.contains(&*line.op));
    arithmetic.filter(|it| floats.contains(&it.operands[0]) && !held.contains(&it.result)).collect()
}

/// For each id, those that it can change. A label changes all that its block does.
#[derive(Default)]
struct Influence<'a>(HashMap<&'a str, Vec<&'a str>>);

impl<'a> Influence<'a> {
    fn new(listing: &'a Listing) -> Self {
        let mut influence = Self::default();
        let mut owners: HashMap<&str, &str> = HashMap::new();
        let (mut function, mut label) = ("", "");
        for line in listing.0.iter().skip_while(|line| line.op != "OpFunction") {
            let (result, words) = (&*line.result, &line.operands);
            let owner = |pointer: &'a str| owners.get(pointer).copied().unwrap_or(pointer);
            match &*line.op {
                "OpFunction" => function = result,
                "OpLabel" => label = result,
                "OpStore" => influence.add([&*words[0], &words[1], label], owner(&words[0])),
                "OpReturnValue" => influence.add([&*words[0], label], function),
                "OpFunctionCall" => {
                    influence.add([&*words[1], label], result);
                    let body = listing.0.iter().skip_while(|it| it.result != words[1]).skip(1);
                    let body = body.take_while(|line| line.op != "OpFunctionEnd");
                    for (parameter, argument) in body.clone().zip(&words[2..]) {
                        influence.add([&**argument], &parameter.result);
                        influence.add([&*parameter.result], owner(argument));
                    }
                    let blocks = body.filter(|line| line.op == "OpLabel");
                    blocks.for_each(|block| influence.add([label], &block.result));
                }
                _ if result.is_empty() => {}
                op => {
                    influence.add(words.iter().map(|word| &**word).chain([label]), result);
                    if op == "OpAccessChain" {
                        owners.insert(result, owner(&words[1]));
                    }
                }
            }
        }
        influence.add_branches(listing);
        influence
    }

    fn add(&mut self, causes: impl IntoIterator<Item = &'a str>, effect: &'a str) {
        for cause in causes.into_iter().filter(|cause| cause.starts_with('%')) {
            self.0.entry(cause).or_default().push(effect);
        }
    }

    /// Goes by the structure that the compiler declares. A condition changes the blocks up to its
    /// construct's merge, and the phis there. If a way breaks out or returns, it changes those
    /// after the merge as well.
    fn add_branches(&mut self, listing: &'a Listing) {
        let blocks: HashMap<&str, &[Line]> = (listing.0.chunk_by(|_, next| next.op != "OpLabel"))
            .map(|block| (&*block[0].result, block))
            .collect();
        let targets = |label: &str| {
            let branches = ["OpBranch", "OpBranchConditional", "OpSwitch"];
            let branch = blocks[label].iter().filter(move |line| branches.contains(&&*line.op));
            let words = branch.flat_map(|line| &line.operands).map(|word| &**word);
            words.filter(|word| blocks.contains_key(word)).collect::<Vec<&'a str>>()
        };
        // The merges that each block lies within, outermost first.
        let mut label = "";
        let mut merges: Vec<&str> = Vec::new();
        for line in &listing.0 {
            match &*line.op {
                "OpLabel" => {
                    label = &line.result;
                    merges.retain(|merge| *merge != label);
                }
                "OpSelectionMerge" | "OpLoopMerge" => merges.push(&line.operands[0]),
                "OpBranchConditional" | "OpSwitch" => {
                    let condition = &*line.operands[0];
                    let (mut pending, mut seen) = (targets(label), HashSet::new());
                    // The places in `open` of the merges that have been met, and whether a return has.
                    let (mut open, mut met, mut returns) = (&merges[..], BTreeSet::new(), false);
                    while let Some(block) = pending.pop() {
                        if let Some(place) = open.iter().position(|merge| *merge == block) {
                            met.insert(place);
                            let phis = blocks[block].iter().filter(|line| line.op == "OpPhi");
                            phis.for_each(|phi| self.add([condition], &phi.result));
                        } else if seen.insert(block) {
                            self.add([condition], block);
                            pending.extend(targets(block));
                            returns |= blocks[block].iter().any(|it| it.op.starts_with("OpReturn"));
                        }
                        if pending.is_empty() && met.len() + usize::from(returns) > 1 {
                            let innermost = met.pop_last().unwrap();
                            pending.push(open[innermost]);
                            open = &open[..innermost];
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn spread(&self, sources: impl Iterator<Item = &'a str>) -> HashSet<&'a str> {
        let (mut pending, mut reached) = (Vec::from_iter(sources), HashSet::new());
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(self.0.get(id).into_iter().flatten());
            }
        }
        reached
    }
}

/// Whether a driver's freedom reaches a position, or any output of an earlier stage.
fn is_loose(listing: &Listing) -> bool {
    let free = free_operations(listing).into_iter().map(|line| &*line.result);
    let reached = Influence::new(listing).spread(free);
    let matters = |output: &&Line| {
        listing.stage() != "TessellationEvaluation"
            || listing.built_ins(output).contains(&"Position")
            || listing.number(&output.result, "Location") == Some(0)
    };
    listing.variables("Output").filter(matters).any(|output| reached.contains(&*output.result))
}

#[test]
fn every_operation_on_the_way_to_a_position_is_decorated_in_every_shipped_module() {
    for name in names(&[".vert", ".tesc", ".tese"]) {
        let code = shipped(name);
        assert_valid(&code);
        assert!(!is_loose(&Listing::new(&code)), "{name}");
        assert!(made_precise(&code) == code, "{name} is decorated twice");
    }
}

#[test]
fn corners_are_invariant_from_the_vertex_shader_to_the_evaluation_shader() {
    for name in names(&[".vert", ".tesc", ".tese"]) {
        let listing = Listing::new(&shipped(name));
        let inputs = listing.variables("Input").filter(|_| !name.ends_with(".vert"));
        let inputs = inputs.filter(|input| listing.number(&input.result, "Location").is_some());
        let outputs = listing.variables("Output").filter(|_| !name.ends_with(".tese"));
        for variable in inputs.chain(outputs) {
            assert!(listing.decoration(&variable.result, "Invariant").is_some(), "{name}");
        }
    }
}

#[test]
fn the_check_fails_on_what_the_compiler_gives_and_the_shading_stays_free() {
    for name in names(&[".tese"]).into_iter().filter(|name| !name.contains("capture")) {
        assert!(is_loose(&Listing::new(&as_compiled(name))), "{name}");
        assert!(!free_operations(&Listing::new(&shipped(name))).is_empty(), "{name}");
    }
}

/// Each constant from 101 on enters one operation, which reaches the result in a way of its own.
/// The operation with 100 does not reach it.
#[cfg(feature = "shaderc")]
const CARELESS: &str = "
    float hidden = 0.0;
    float scaled(float x) { return x * 101.0; }
    void split(float x, out float part) { part = fma(x, 102.0, x); }
    void hide(float x) { if (x * 103.0 > 1.0) return; hidden = 1.0; }
    vec3 displace(DisplacementPoint at) {
        float x = at.position.x, unused = x * 100.0, part, sum = 0.0, list[2] = float[](0.0, 0.0);
        split(x, part);
        hide(x);
        for (int i = 0; i < 4; ++i) {
            if (x * 104.0 < float(i)) break;
            sum += 0.25;
        }
        list[int(x * 105.0) & 1] = 1.0;
        switch (int(x * 106.0)) { case 1: sum = 2.0; break; default: break; }
        bool both = x > 0.0 && sin(x * 107.0) > 0.0;
        return vec3(scaled(x) + part + hidden + sum + list[0] + float(both), pow(x, 108.0), 0.0);
    }";

#[cfg(feature = "shaderc")]
#[test]
fn a_function_without_precise_is_covered_and_the_check_misses_none_of_it() {
    use crate::contract::Kind;
    use crate::vulkan::shaders::custom::compile;

    for capture in [false, true] {
        let code = compile(CARELESS, Kind::Regular.name(), capture).unwrap();
        assert_valid(&code);
        let listing = Listing::new(&code);
        assert!(!is_loose(&listing));
        for number in 100..=108 {
            let is_it = |line: &&Line| {
                line.operands[1] == number.to_string()
                    && listing.definition(&line.operands[0]).op == "OpTypeFloat"
            };
            let constant = &listing.all("OpConstant").find(is_it).unwrap().result;
            let user = listing.0.iter().find(|line| line.operands.contains(constant)).unwrap();
            let mut weakened = listing.clone();
            weakened.0.retain(|line| line.operands != [&*user.result, "NoContraction"]);
            assert_eq!(weakened.0.len() < listing.0.len(), number > 100, "{number}");
            assert_eq!(is_loose(&weakened), number > 100, "{number}");
        }
    }
}
