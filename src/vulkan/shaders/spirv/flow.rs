//! Which branches decide whether a block runs: control dependence, after Ferrante, Ottenstein and
//! Warren, with post-dominators by the iteration of Cooper, Harvey and Kennedy.

/// For each block of a function, the blocks whose branches decide whether it runs, or runs again.
/// `successors` has each block's; one with none leaves the function.
pub fn deciders(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let (exit, joins) = (successors.len(), joins(successors));
    let mut deciders = vec![Vec::new(); exit];
    for (branch, ways) in successors.iter().enumerate().filter(|(_, ways)| ways.len() > 1) {
        for mut block in ways.iter().copied() {
            while block != joins[branch] && block != exit {
                deciders[block].push(branch);
                block = joins[block];
            }
        }
    }
    deciders
}

/// For each block, the first other one that every way out of the function passes. The exit itself
/// is numbered after the last block.
fn joins(successors: &[Vec<usize>]) -> Vec<usize> {
    let exit = successors.len();
    let leaving = [exit];
    let onward = |block: usize| match &successors[block][..] {
        [] => &leaving[..],
        some => some,
    };
    let mut predecessors = vec![Vec::new(); exit + 1];
    for block in 0..exit {
        onward(block).iter().for_each(|&next| predecessors[next].push(block));
    }
    let order = postorder(&predecessors, exit);
    let mut rank = vec![0; exit + 1];
    order.iter().enumerate().for_each(|(place, &block)| rank[block] = place);

    let mut joins = vec![None; exit + 1];
    joins[exit] = Some(exit);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in order.iter().rev().skip(1) {
            let meet = |mut a: usize, mut b: usize| {
                while a != b {
                    let earlier = if rank[a] < rank[b] { &mut a } else { &mut b };
                    *earlier = joins[*earlier].unwrap_or(exit);
                }
                a
            };
            let known = onward(block).iter().copied().filter(|&next| joins[next].is_some());
            let join = known.reduce(meet);
            changed |= std::mem::replace(&mut joins[block], join) != join;
        }
    }
    // A loop without end has no way out.
    joins.into_iter().map(|join| join.unwrap_or(exit)).collect()
}

fn postorder(edges: &[Vec<usize>], root: usize) -> Vec<usize> {
    let (mut seen, mut order) = (vec![false; edges.len()], Vec::new());
    let mut path = vec![(root, edges[root].iter())];
    while let Some((node, rest)) = path.last_mut() {
        match rest.find(|&&next| !seen[next]) {
            Some(&next) => {
                seen[next] = true;
                path.push((next, edges[next].iter()));
            }
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::deciders;

    #[test]
    fn a_loop_with_a_break_and_an_early_return() {
        // 0 → 1 → 2 → 3 → 1, where 1 may leave the loop for 5, and 2 may return by 4.
        let successors = [vec![1], vec![2, 5], vec![3, 4], vec![1], vec![], vec![]];
        let expected = [vec![], vec![2], vec![1], vec![2], vec![2], vec![1]];
        assert_eq!(deciders(&successors), expected);
    }

    #[test]
    fn nothing_decides_the_block_where_two_ways_meet() {
        let successors = [vec![1, 2], vec![3], vec![3], vec![]];
        assert_eq!(deciders(&successors), [vec![], vec![0], vec![0], vec![]]);
    }
}
