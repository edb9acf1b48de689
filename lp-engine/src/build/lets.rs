//! Defines each `let` that holds variables, in the way that it is kept, and finds its values at a solution.

use super::Builder;
use crate::assemble::expressions::{Evaluator, ExpressionWriter};
use crate::assemble::graph::{Cost, GraphWriter};
use crate::assemble::program::Program;
use crate::assemble::rows::{first_not_finite, written_zeros};
use crate::data::fault::Step;
use crate::data::graph::Graph;
use crate::data::store::Store;
use crate::schema::{ItemId, Keeping, Kind};

impl<P: Program> Builder<'_, '_, P> {
    pub(super) fn define_lets(&mut self) {
        let (mut places, mut costs) = (Vec::new(), Vec::new());
        for &id in self.store.schema().order {
            let Kind::Expression(keeping) = self.store.item(id).kind else { continue };
            if !(if keeping == Keeping::Linked { self.starts_recurrence(id) } else { self.is_ready(id) }) {
                continue;
            }
            let size = self.store.checked_size(&self.store.domain(id), "member", "members");
            let outcome = size.and_then(|_| match keeping {
                Keeping::Stored => self.store_terms(id, &mut places),
                Keeping::Inlined => self.vet(id),
                Keeping::Linked => self.link_members(id, &mut costs),
            });
            self.keep(id, outcome);
        }
    }

    fn store_terms(&mut self, id: ItemId, places: &mut Vec<u32>) -> Step {
        if places.is_empty() {
            *places = written_zeros(self.store.column_count());
        }
        let mut writer = ExpressionWriter::new(id, &self.store, places);
        self.program.expressions(id, &self.store, &mut writer)?;
        let expressions = writer.finish();
        self.store.put_expressions(id, expressions);
        Ok(())
    }

    fn vet(&self, id: ItemId) -> Step {
        let store = &self.store;
        let is_finite =
            |need: &ItemId| first_not_finite(store.numbers(*need)).is_none() && !store.default(*need).is_infinite();
        let part = usize::from(store.item(id).needs.iter().all(is_finite));
        self.program.evaluate(id, part, store, &mut Evaluator::new(id, store, &[], &mut []))
    }

    fn link_members(&mut self, id: ItemId, costs: &mut Vec<Cost>) -> Step {
        // The loop reads the store while it adds to the graph.
        let mut graph = std::mem::replace(&mut self.store.graph, Graph::new(0));
        let outcome = GraphWriter::new(self.store.item(id).recurrence, &mut graph, costs, &self.store)
            .and_then(|mut writer| self.program.graph(id, &self.store, &mut writer).and_then(|()| writer.finish()));
        self.store.graph = graph;
        outcome
    }
}

/// By item, the values at a point of each `let` that holds variables.
pub fn let_values(program: &impl Program, store: &Store, point: &[f64]) -> Vec<Vec<f64>> {
    let nodes = store.graph.evaluate(point);
    let values = |id: ItemId| match store.item(id).kind {
        Kind::Expression(Keeping::Stored) => store.expressions(id).evaluate(point),
        Kind::Expression(Keeping::Linked) => store.graph.members[id].iter().map(|node| nodes[*node as usize]).collect(),
        Kind::Expression(Keeping::Inlined) => {
            let mut values = vec![f64::NAN; store.domain(id).size()];
            // It was vetted when the model was built. If a coefficient overflows after all, the values stay NaN.
            let _ = program.evaluate(id, 0, store, &mut Evaluator::new(id, store, point, &mut values));
            values
        }
        _ => Vec::new(),
    };
    (0..store.schema().items.len()).map(values).collect()
}
