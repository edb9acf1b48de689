//! Orders items so that each comes after those that it needs.

/// The nodes that `starts` reach, each after its needs, and each need that closes a circle, with its owner.
pub fn after_needs(needs: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> (Vec<usize>, Vec<(usize, usize)>) {
    let (mut order, mut circles) = (Vec::new(), Vec::new());
    let (mut entered, mut left) = (vec![false; needs.len()], vec![false; needs.len()]);
    for start in starts {
        // An explicit stack, since a chain of declarations can be as long as the model.
        let mut path = vec![(start, 0)];
        while let Some((node, done)) = path.pop().filter(|_| !left[start]) {
            entered[node] = true;
            let Some(&need) = needs[node].get(done) else {
                left[node] = true;
                order.push(node);
                continue;
            };
            path.push((node, done + 1));
            if !entered[need] {
                path.push((need, 0));
            } else if !left[need] {
                circles.push((node, need));
            }
        }
    }
    (order, circles)
}

/// The strongly connected components, each after those that it needs, by Kosaraju's two searches (Sharir, 1981).
pub fn components(needs: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); needs.len()];
    needs.iter().enumerate().for_each(|(node, needs)| needs.iter().for_each(|need| users[*need].push(node)));
    let order = after_needs(needs, 0..needs.len()).0;
    // The first node of each component that the second search comes to stands for it.
    let mut leaders = vec![None; needs.len()];
    for &leader in order.iter().rev() {
        let mut reached = vec![leader];
        while let Some(node) = reached.pop() {
            if leaders[node].is_none() {
                leaders[node] = Some(leader);
                reached.extend(&users[node]);
            }
        }
    }
    let mut members = vec![Vec::new(); needs.len()];
    order.iter().for_each(|node| members[leaders[*node].unwrap_or(*node)].push(*node));
    order.iter().map(|node| std::mem::take(&mut members[*node])).filter(|it| !it.is_empty()).collect()
}

/// Whether the nodes of a component need one another, or its one node needs itself.
pub fn is_cyclic(component: &[usize], needs: &[Vec<usize>]) -> bool {
    component.len() > 1 || needs[component[0]].contains(&component[0])
}
