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
