//! The strongly connected components of a graph: the groups of nodes that all reach each other.

/// Tarjan's algorithm, without recursion. Each component lists its nodes in the order in which they were finished.
pub fn strong_components(edges: &[Vec<usize>], starts: &[usize]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut lowest = vec![UNSEEN; edges.len()];
    let mut components = Vec::new();
    let mut finished = Vec::new();
    let mut clock = 0;
    // A node, its edges still to follow, when it was reached, and how many nodes were then finished.
    let mut path: Vec<(usize, &[usize], usize, usize)> = Vec::new();
    for &start in starts {
        let mut next = Some(start);
        loop {
            if let Some(node) = next.take().filter(|&node| lowest[node] == UNSEEN) {
                clock += 1;
                lowest[node] = clock;
                path.push((node, &edges[node], clock, finished.len()));
            }
            let Some((node, rest, reached_at, mark)) = path.last_mut() else { break };
            next = rest.split_off_first().copied();
            if next.is_none() {
                lowest[*node] = edges[*node].iter().map(|&to| lowest[to]).fold(lowest[*node], usize::min);
                finished.push(*node);
                if lowest[*node] == *reached_at {
                    let component = finished.split_off(*mark);
                    component.iter().for_each(|&member| lowest[member] = DONE);
                    components.push(component);
                }
                path.pop();
            }
        }
    }
    components
}
