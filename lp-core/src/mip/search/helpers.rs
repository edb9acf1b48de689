//! The life of a team. The leader starts its helpers once the search has proved long enough to repay them. They run
//! heuristics while it cuts the root, and then all work through the tree.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;
use std::thread::ScopedJoinHandle;

use super::Search;
use super::heuristic_schedule::FIRST_JOBS;
use super::meeting::Seat;
use crate::LimitReason;
use crate::control::Random;
use crate::mip::propagation::Domain;
use crate::mip::settings::Termination;
use crate::mip::shared::Shared;
use crate::mip::team::{Farewell, LEADER, Line, Opening, Tally, Team};
use crate::mip::worker::Worker;

/// A search that ends within this much work, about five milliseconds, would gain nothing from more threads.
pub const TEAM_FROM: u64 = 5_000_000;

/// Starts a thread, if the system has one to give.
pub type Spawn<'a> = Box<dyn Fn(Box<dyn FnOnce() + Send + 'a>) -> Option<ScopedJoinHandle<'a, ()>> + 'a>;

/// The team that a leader has started.
pub struct Helpers<'a> {
    team: Arc<Team>,
    threads: Vec<ScopedJoinHandle<'a, ()>>,
    /// The counted work at its start and at the end of the root, for the log.
    start: u64,
    opened: Option<u64>,
}

impl<'a, 'p: 'a> Search<'a, 'p> {
    /// The domain must be at the root, and the root must have been solved.
    pub(super) fn start_team_if_due(&mut self) {
        let (shared, budget) = (&self.shared, &mut *self.worker.budget);
        let (problem, model, settings) = (shared.problem, shared.model, shared.settings);
        let Some(spawn) = self.spawn.take_if(|_| budget.work >= TEAM_FROM) else { return };
        let (incumbent, history) = (shared.incumbent(), &*shared.history);
        let tally = Tally {
            best: incumbent.best(),
            bounds: history.bounds,
            nodes: budget.nodes,
            iterations: budget.iterations,
            idle: 0,
            end: None,
        };
        let team = Team::new(settings.threads, budget.work, tally);
        let seat = |worker: usize, budget: &mut _| {
            let line = Line::new(&team, worker, budget);
            let nodes_left = settings.node_limit.saturating_sub(budget.nodes);
            let (share, rest) = (nodes_left / team.size as u64, nodes_left % team.size as u64);
            Seat::new(line, share + u64::from((worker as u64) < rest), incumbent.cost, budget)
        };
        let (lessons, basis) = (Arc::new(self.worker.domain.take_lessons()), Arc::new(self.worker.relaxation.basis()));
        let mut threads = Vec::new();
        for number in LEADER + 1..team.size {
            let (mut incumbent, mut history, mut budget) = (incumbent.clone(), history.clone(), budget.unobserved());
            let (mut seat, lessons, implications) = (seat(number, &mut budget), lessons.clone(), Default::default());
            let first_work = self.worker.effort.first_work;
            seat.root_basis = Some(basis.clone());
            seat.first_jobs = if self.worker.effort.node_solves == 0 { FIRST_JOBS } else { 0 };
            let thread = spawn(Box::new(move || {
                let shared = Shared::new(problem, model, settings, implications, &mut incumbent, &mut history);
                let mut domain = Domain::new(model);
                domain.limit_objective(shared.cutoff() - model.offset);
                domain.accept(&lessons);
                domain.propagate();
                domain.take_lessons();
                let mut worker = Worker::new(&shared, domain, &mut budget);
                (worker.random, worker.effort.first_work) = (Random::stream(number), first_work);
                Search { seat: Some(seat), ..Search::new(shared, worker) }.help();
            }));
            thread.map_or_else(|| team.do_without(number), |thread| threads.push(thread));
        }
        self.seat = Some(seat(LEADER, budget));
        self.worker.relaxation.keep_time(budget);
        self.helpers = Some(Helpers { team, threads, start: budget.work, opened: None });
    }

    /// Tells the helpers of the root's latest optimum, and hears what they have found.
    pub(super) fn share_root(&mut self) -> ControlFlow<Termination> {
        self.start_team_if_due();
        if let Some(seat) = self.seat.as_mut().filter(|seat| seat.is_leader()) {
            seat.news.root_basis = Some(Arc::new(self.worker.relaxation.basis()));
        }
        self.meet_if_due(&mut Vec::new())
    }

    /// Hands over what the root has taught, if the helpers are still waiting for that.
    pub(super) fn open_tree(&mut self) {
        let Some(seat) = self.seat.as_mut().filter(|seat| seat.is_at_root) else { return };
        seat.is_at_root = false;
        self.helpers.iter_mut().for_each(|helpers| helpers.opened = Some(self.worker.budget.work));
        seat.news.opening = Some(Arc::new(Opening {
            implications: self.shared.implications.clone(),
            structures: self.shared.structures.clone(),
            root: self.shared.root().clone(),
            root_nonbasic: self.shared.root_nonbasic().to_vec(),
            effort: self.worker.effort.clone(),
        }));
    }

    fn help(mut self) {
        let end = self.help_at_root().break_value().or_else(|| self.work_through_tree().break_value());
        let Some(seat) = &self.seat else { return };
        let farewell = match end {
            Some(Termination::Stopped(LimitReason::Nodes)) if seat.nodes_left == 0 => Farewell::Left,
            // Rounding errors in a heuristic's relaxation say nothing of the search.
            Some(Termination::Undecided | Termination::Unbounded) if seat.is_at_root => Farewell::Left,
            end => Farewell::Ended(end.unwrap_or(Termination::Undecided)),
        };
        self.log_tree();
        self.leave_team(farewell);
    }

    fn help_at_root(&mut self) -> ControlFlow<Termination> {
        let mut turn = 0;
        while let Some(seat) = &mut self.seat {
            let (number, helpers) = (seat.line.worker - 1, seat.line.team.size - 1);
            let job = number + turn * helpers;
            let (basis, opening) = (seat.root_basis.take(), seat.opening.take_if(|_| job >= seat.first_jobs));
            if let Some(basis) = basis {
                self.worker.relaxation.load(&basis, 0);
            }
            self.solve_root_alone()?;
            if let Some(opening) = opening {
                self.join_tree(&opening);
                break;
            }
            self.run_helper_heuristic(job)?;
            self.meet_if_due(&mut Vec::new())?;
            turn += 1;
        }
        Continue(())
    }

    fn join_tree(&mut self, opening: &Opening) {
        self.shared.implications.clone_from(&opening.implications);
        self.shared.structures.clone_from(&opening.structures);
        self.shared.set_root(opening.root.clone(), opening.root_nonbasic.clone());
        self.worker.effort.go_on_from(&opening.effort);
        self.seat.iter_mut().for_each(|seat| seat.is_at_root = false);
    }

    /// Reports for the last time. If that ends the search, it waits for its turn, and then stops the others.
    pub(super) fn leave_team(&mut self, farewell: Farewell) {
        let Some(seat) = &self.seat else { return };
        // A worker that another has stopped has no verdict of its own.
        let counts = !seat.line.is_over();
        let mut nothing = Vec::new();
        let time = self.report((farewell == Farewell::Left).then_some(&mut nothing), false, counts.then_some(farewell));
        let (Some(mut seat), Some(time)) = (self.seat.take(), time) else { return };
        if farewell.is_interruption() {
            seat.line.stop_all();
        } else if farewell != Farewell::Left {
            seat.line.read_up_to(time, &self.worker.budget.interrupt);
        }
    }

    /// Puts the team's results in place of the leader's own, which may include steps that came too late to count.
    pub(super) fn take_tally(&mut self) -> Option<Farewell> {
        let Helpers { team, threads, start, opened } = self.helpers.take()?;
        threads.into_iter().for_each(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        let (Tally { best, bounds, nodes, iterations, idle, end }, budget) = (team.tally(), &mut *self.worker.budget);
        let (farewell, work) = end?;
        self.shared.set_best(best);
        self.shared.history.bounds = bounds;
        (budget.clock, budget.work, budget.nodes, budget.iterations) = (None, work, nodes, 0);
        budget.add_iterations(iterations);
        let opened = opened.unwrap_or(work).min(work);
        log::debug!("team: {} workers, work from {start} to {work}, root until {opened}, idle {idle}", team.size);
        Some(farewell)
    }
}
