//! Ways to find good solutions early, and when each is tried.

mod diving;
mod feasibility_jump;
mod rins_rens;
mod rounding;
mod start;

pub use self::start::complete_start;

use self::diving::Rule;
use super::End;
use super::search::{Search, Vertex};

/// The shares of the search's work that dives and searches of neighbourhoods may take if they never succeed.
const DIVING_SHARE: f64 = 0.04;
const NEIGHBOURHOOD_SHARE: f64 = 0.06;

/// Once the root has taken this much work, some tenths of a second, dives get this share of it for as long as the best
/// solution is further than this from the bound.
const LONG_ROOT: u64 = 50_000_000;
const EARLY_DIVING_SHARE: f64 = 0.2;
const WIDE_GAP: f64 = 0.05;

/// What one kind of heuristic has cost and brought.
#[derive(Default)]
struct Record {
    work: u64,
    calls: usize,
    successes: usize,
}

impl Record {
    /// Whether it has had less than its `share` of `all` work, which grows with its rate of success.
    fn is_due(&self, share: f64, all: u64) -> bool {
        let rate = self.successes as f64 / (self.calls + 1) as f64;
        (self.work as f64) < share * (1.0 + 8.0 * rate) * all as f64
    }
}

#[derive(Default)]
pub struct Schedule {
    dives: Record,
    neighbourhoods: Record,
    /// How much more of the integer columns than at first a neighbourhood leaves free.
    widening: f64,
}

impl Search<'_, '_> {
    /// Leaves the domain at the root, and the relaxation to be solved again.
    pub fn run_root_heuristics(&mut self) -> Result<(), End> {
        let is_first = self.restarts() == 0;
        for (tried, rule) in Rule::ALL.into_iter().enumerate() {
            if tried < 2 * usize::from(is_first) || self.incumbent.cost.is_infinite() {
                self.recorded(|it| &mut it.dives, |search| search.dive(&search.root.clone(), rule))?;
                self.solve_root()?;
            }
        }
        if self.incumbent.cost.is_infinite() {
            self.jump(Some(&self.root.point.clone()))?;
            self.solve_root()?;
        }
        if self.settings.is_nested {
            return Ok(());
        }
        for follows_incumbent in [false, true] {
            if is_first || follows_incumbent {
                self.recorded(
                    |it| &mut it.neighbourhoods,
                    |search| search.search_neighbourhood(&search.root.clone(), follows_incumbent),
                )?;
                self.solve_root()?;
            }
        }
        Ok(())
    }

    /// A limit that falls into long rounds of cuts should find a fair solution in hand.
    pub fn dive_between_cuts(&mut self) -> Result<(), End> {
        let (all, best) = (self.budget.work - self.first_work, self.incumbent.cost);
        let is_poor = best.is_infinite() || best - self.root.cost > WIDE_GAP * best.abs();
        if all > LONG_ROOT
            && is_poor
            && !self.settings.is_nested
            && (self.schedule.dives.work as f64) < EARLY_DIVING_SHARE * all as f64
        {
            let rule = Rule::ALL[self.schedule.dives.calls % Rule::ALL.len()];
            self.recorded(|it| &mut it.dives, |search| search.dive(&search.root.clone(), rule))?;
            self.solve_root()?;
        }
        Ok(())
    }

    /// Tells whether any ran, after which the node must be solved again.
    pub fn run_node_heuristics(&mut self, vertex: &Vertex) -> Result<bool, End> {
        let all = self.budget.work - self.first_work;
        let urgency = if self.incumbent.cost.is_infinite() { 4.0 } else { 1.0 };
        if self.schedule.dives.is_due(urgency * DIVING_SHARE, all) {
            let rule = Rule::ALL[self.schedule.dives.calls % Rule::ALL.len()];
            self.recorded(|it| &mut it.dives, |search| search.dive(vertex, rule))?;
        } else if !self.settings.is_nested && self.schedule.neighbourhoods.is_due(NEIGHBOURHOOD_SHARE, all) {
            let follows_incumbent = self.incumbent.guide.is_some() && self.schedule.neighbourhoods.calls % 4 != 3;
            self.recorded(
                |it| &mut it.neighbourhoods,
                |search| search.search_neighbourhood(vertex, follows_incumbent),
            )?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn recorded(
        &mut self,
        record: fn(&mut Schedule) -> &mut Record,
        run: impl FnOnce(&mut Self) -> Result<(), End>,
    ) -> Result<(), End> {
        let (work, cost) = (self.budget.work, self.incumbent.cost);
        run(self)?;
        let record = record(&mut self.schedule);
        record.work += self.budget.work - work + self.model.size;
        record.calls += 1;
        record.successes += usize::from(self.incumbent.cost < cost);
        self.check_gap()
    }

    /// Runs `attempt` on levels of its own, and then takes the domain and the relaxation back to where they were.
    fn aside(&mut self, attempt: impl FnOnce(&mut Self) -> Result<(), End>) -> Result<(), End> {
        let level = self.domain.level();
        self.relaxation.save();
        self.domain.open_level();
        let outcome = attempt(self);
        self.domain.backtrack_to(level);
        self.relaxation.restore();
        outcome
    }
}
