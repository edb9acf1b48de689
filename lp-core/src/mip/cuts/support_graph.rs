//! The arcs of a network that a point uses, and the search for sets of nodes whose demand they cannot carry.

use crate::tolerance::LEAST_EFFICACY;

/// One terminal gives at most this many minimum cuts in a round.
const MOST_NESTED_CUTS: usize = 4;
/// A set grows to at most this many nodes.
const LARGEST_GROWN_SET: usize = 40;
/// A set must lack this share of its demand.
const LEAST_SHORTFALL: f64 = 100.0 * LEAST_EFFICACY;

#[derive(Clone, Copy)]
pub struct FlowArc {
    /// Its tail and its head. The number after the last node stands for all that is outside the network.
    pub ends: [usize; 2],
    pub flow: f64,
    /// The value of the column that switches it on, or infinity.
    pub switch: f64,
}

impl FlowArc {
    /// How much it can be credited with towards `demand`.
    fn capacity(&self, demand: f64) -> f64 {
        if demand > 0.0 { self.flow.min(demand * self.switch) } else { 0.0 }
    }
}

pub struct SupportGraph {
    /// Negative for a supply.
    demands: Vec<f64>,
    arcs: Vec<FlowArc>,
    /// The arcs that touch each node.
    incident: Vec<Vec<usize>>,
    /// For each node: the search that last reached it, and the arc by which it did.
    visits: Vec<(u64, usize)>,
    search: u64,
    /// What the maximum flow sends along each arc, and then takes from each node. All zero between terminals.
    sent: Vec<f64>,
    is_lifted: Vec<bool>,
    pub work: u64,
}

impl SupportGraph {
    pub fn new(demands: Vec<f64>, arcs: Vec<FlowArc>) -> Self {
        let mut incident = vec![Vec::new(); demands.len() + 1];
        arcs.iter().enumerate().for_each(|(at, arc)| arc.ends.iter().for_each(|&end| incident[end].push(at)));
        let (visits, sent) = (vec![(0, 0); incident.len()], vec![0.0; arcs.len() + incident.len()]);
        Self { is_lifted: vec![false; arcs.len()], demands, arcs, incident, visits, search: 0, sent, work: 0 }
    }

    pub fn demand(&self, node: usize) -> f64 {
        self.demands[node]
    }

    /// Turns each arc round, and each supply into a demand.
    pub fn reverse(&mut self) {
        self.arcs.iter_mut().for_each(|arc| arc.ends.reverse());
        self.demands.iter_mut().for_each(|demand| *demand = -*demand);
    }

    /// Sets around `terminal` that its own demand cannot enter. The arcs into each are made unlimited for the next.
    pub fn nested_minimum_cuts(&mut self, terminal: usize) -> Vec<Vec<usize>> {
        let demand = self.demands[terminal];
        let (mut sets, mut missing, mut touched) = (Vec::new(), demand, Vec::new());
        while missing > LEAST_SHORTFALL * demand && sets.len() < MOST_NESTED_CUTS {
            match self.search_backwards(terminal) {
                Ok(source) => missing -= self.augment(source, terminal, missing, &mut touched),
                Err(set) => {
                    for &arc in set.iter().flat_map(|&node| &self.incident[node]) {
                        if self.visits[self.arcs[arc].ends[0]].0 != self.search {
                            self.is_lifted[arc] = true;
                            touched.push(arc);
                        }
                    }
                    sets.push(set);
                }
            }
        }
        for at in touched {
            self.sent[at] = 0.0;
            self.is_lifted.get_mut(at).into_iter().for_each(|it| *it = false);
        }
        sets
    }

    /// How much more can pass along `arc` towards its end `node`.
    fn residual(&self, arc: usize, node: usize, demand: f64) -> f64 {
        match self.arcs[arc].ends[1] == node {
            true if self.is_lifted[arc] => demand,
            true => self.arcs[arc].capacity(demand) - self.sent[arc],
            false => self.sent[arc],
        }
    }

    fn supply_left(&self, node: usize) -> f64 {
        self.demands.get(node).map_or(f64::INFINITY, |demand| -demand - self.sent[self.arcs.len() + node])
    }

    /// The nearest node that can send more to `terminal`, or else all the nodes that could pass it on.
    fn search_backwards(&mut self, terminal: usize) -> Result<usize, Vec<usize>> {
        let (demand, mut reached, mut next) = (self.demands[terminal], vec![terminal], 0);
        let least = LEAST_EFFICACY * demand;
        self.search += 1;
        self.visits[terminal].0 = self.search;
        while let Some(&node) = reached.get(next) {
            next += 1;
            self.work += 4 + 3 * self.incident[node].len() as u64;
            for &arc in &self.incident[node] {
                let other = self.arcs[arc].ends[0] + self.arcs[arc].ends[1] - node;
                if self.visits[other].0 != self.search && self.residual(arc, node, demand) > least {
                    self.visits[other] = (self.search, arc);
                    if self.supply_left(other) > least {
                        return Ok(other);
                    }
                    reached.push(other);
                }
            }
        }
        Err(reached)
    }

    /// Sends up to `most` along the path that the last search found, and returns the amount.
    fn augment(&mut self, source: usize, terminal: usize, most: f64, touched: &mut Vec<usize>) -> f64 {
        let (mut path, mut node, mut amount) = (Vec::new(), source, most.min(self.supply_left(source)));
        while node != terminal {
            let arc = self.visits[node].1;
            node = self.arcs[arc].ends[0] + self.arcs[arc].ends[1] - node;
            amount = amount.min(self.residual(arc, node, self.demands[terminal]));
            path.push((arc, if self.arcs[arc].ends[1] == node { 1.0 } else { -1.0 }));
        }
        for (at, sign) in path.into_iter().chain([(self.arcs.len() + source, 1.0)]) {
            self.sent[at] += sign * amount;
            touched.push(at);
        }
        amount
    }

    /// Grows a chain of nested sets from `terminal`, in which the demand of each new node is credited to the arcs that
    /// then enter the set. Returns the nodes up to the greatest shortfall, if there is one.
    pub fn grown_chain(&mut self, terminal: usize) -> Option<Vec<usize>> {
        self.search += 1;
        let (mut chain, mut boundary, mut credited) = (Vec::new(), Vec::<usize>::new(), Vec::new());
        let (mut shortfall, mut total, mut best) = (0.0, 0.0, (0.0, 0));
        let mut next = Some((self.chain_step(terminal, &boundary), terminal));
        while let Some((step, node)) = next.filter(|_| chain.len() < LARGEST_GROWN_SET) {
            self.visits[node].0 = self.search;
            chain.push(node);
            (shortfall, total) = (shortfall + step, total + self.demands[node]);
            if shortfall > LEAST_SHORTFALL * total && shortfall / total.sqrt() > best.0 {
                best = (shortfall / total.sqrt(), chain.len());
            }
            let is_inside = |node: usize| self.visits[node].0 == self.search;
            boundary.extend(&self.incident[node]);
            boundary.retain(|&arc| !self.arcs[arc].ends.into_iter().all(is_inside));
            for &arc in boundary.iter().filter(|&&arc| is_inside(self.arcs[arc].ends[1])) {
                self.sent[arc] += self.demands[node];
                credited.push(arc);
            }
            let leaving = boundary.iter().map(|&arc| self.arcs[arc].ends[1]).filter(|&head| !is_inside(head));
            let steps = leaving.filter(|&head| self.demands.get(head).is_some_and(|&demand| demand >= 0.0));
            next = steps.map(|head| (self.chain_step(head, &boundary), head)).max_by(|a, b| a.0.total_cmp(&b.0));
            self.work += (boundary.len() * (8 + boundary.len())) as u64;
        }
        credited.into_iter().for_each(|arc| self.sent[arc] = 0.0);
        chain.truncate(best.1);
        (best.1 > 1).then_some(chain)
    }

    /// By how much `node` would add to the shortfall of a chain. The credits of the arcs are kept in `sent`.
    fn chain_step(&self, node: usize, boundary: &[usize]) -> f64 {
        let is_inside = |other: usize| other == node || self.visits[other].0 == self.search;
        let enters = |&&arc: &&usize| self.arcs[arc].ends.map(is_inside) == [false, true];
        let rise = |&arc: &usize| {
            self.arcs[arc].capacity(self.sent[arc] + self.demands[node]) - self.arcs[arc].capacity(self.sent[arc])
        };
        self.demands[node] - boundary.iter().chain(&self.incident[node]).filter(enters).map(rise).sum::<f64>()
    }

    /// Grows a set from `terminal`, each time by the neighbour that leaves the greatest share of its demand unmet.
    /// Returns the best on the way, if any falls short.
    pub fn grown_set(&mut self, terminal: usize) -> Option<Vec<usize>> {
        self.search += 1;
        let (mut set, mut boundary, mut demand) = (Vec::new(), Vec::<usize>::new(), 0.0);
        let (mut best, mut next) = ((LEAST_SHORTFALL, 0), Some((0.0, terminal)));
        while let Some((shortfall, node)) = next.filter(|_| set.len() < LARGEST_GROWN_SET) {
            self.visits[node].0 = self.search;
            set.push(node);
            demand += self.demands[node];
            if shortfall > best.0 {
                best = (shortfall, set.len());
            }
            let is_inside = |node: usize| self.visits[node].0 == self.search;
            boundary.extend(&self.incident[node]);
            boundary.retain(|&arc| !self.arcs[arc].ends.into_iter().all(is_inside));
            next = None;
            for &arc in &boundary {
                let other = self.arcs[arc].ends[usize::from(is_inside(self.arcs[arc].ends[0]))];
                let Some(total) = self.demands.get(other).map(|it| demand + it).filter(|&it| it > 0.0) else {
                    continue;
                };
                let arcs = |list: &'_ [usize], head: &dyn Fn(usize) -> bool| -> f64 {
                    let enters = |arc: &&FlowArc| head(arc.ends[1]) && arc.ends[0] != other && !is_inside(arc.ends[0]);
                    list.iter().map(|&arc| &self.arcs[arc]).filter(enters).map(|arc| arc.capacity(total)).sum()
                };
                let shortfall =
                    1.0 - (arcs(&boundary, &is_inside) + arcs(&self.incident[other], &|head| head == other)) / total;
                self.work += 2 * (boundary.len() + self.incident[other].len()) as u64;
                if next.is_none_or(|(greatest, _)| shortfall > greatest) {
                    next = Some((shortfall, other));
                }
            }
        }
        set.truncate(best.1);
        (best.1 > 0).then_some(set)
    }
}
