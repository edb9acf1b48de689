//! The primal network simplex method, for problems whose matrix is the incidence matrix of a network. It follows Ahuja,
//! Magnanti and Orlin, "Network Flows" (1993), chapter 11, and Kovács, "Minimum-cost flow algorithms: an experimental
//! evaluation" (2015).
//!
//! The first tree has artificial arcs, at a cost above that of any path. Once they carry no flow they are dropped, and
//! the pivots go on with potentials that the large cost no longer blurs. If some flow stays on them, or a cycle has no
//! end, a phase one with no other costs settles whether the problem is feasible.

mod answer;
mod arcs;
mod detect;
mod embedded;
mod graph;
mod obstacle;
mod pricing;
mod shortlist;
mod simplex;
mod start;
mod tree;

pub use self::answer::Vertex;
pub use self::detect::Network;
pub use self::embedded::Embedded;
use self::graph::Graph;
pub use self::obstacle::Obstacle;
pub use self::simplex::Patience;
use self::simplex::{End, Simplex};
use crate::control::Budget;
use crate::simplex::Outcome;
use crate::{Basis, Problem, Stage};

impl Network {
    /// Solves a validated problem that has this network's matrix, from any basis. The answer is still to be checked.
    /// There is no outcome if its `patience` has run out.
    pub fn optimize(
        &self,
        problem: &Problem,
        start: &Basis,
        patience: Patience,
        budget: &mut Budget,
    ) -> (Option<Outcome>, Vertex) {
        let graph = Graph::new(problem, self);
        let begin = |basis: &Basis, cost_weight: f64, budget: &mut Budget| {
            budget.work += 8 * graph.variables() as u64;
            let mut simplex = Simplex::new(graph, basis, cost_weight, patience);
            (simplex.optimize(budget), simplex)
        };
        budget.stage = Stage::NetworkSimplex;
        let (mut end, mut simplex) = begin(start, 1.0, budget);
        if matches!(end, End::Optimal | End::Unbounded(_)) && !simplex.is_feasible() {
            (end, simplex) = begin(&simplex.vertex().basis, 0.0, budget);
            match end {
                End::Optimal if !simplex.is_feasible() => {
                    return (Some(Outcome::Infeasible { farkas: simplex.cut() }), simplex.vertex());
                }
                End::Optimal => {
                    simplex = Simplex::new(graph, &simplex.vertex().basis, 1.0, patience);
                    simplex.drop_artificials();
                    end = simplex.optimize(budget);
                }
                End::Unbounded(_) => end = End::Stalled,
                End::Limit(_) | End::Stalled | End::Crawling => {}
            }
        } else if matches!(end, End::Optimal | End::Unbounded(_)) && simplex.drop_artificials() {
            end = simplex.optimize(budget);
        }
        let outcome = match end {
            End::Optimal => Some(Outcome::Optimal),
            End::Unbounded(entering) => Some(Outcome::Unbounded { ray: simplex.ray(entering) }),
            End::Limit(reason) => Some(Outcome::Limit(reason)),
            End::Stalled => Some(Outcome::Stalled),
            End::Crawling => None,
        };
        simplex.refresh();
        (outcome, simplex.vertex())
    }
}
