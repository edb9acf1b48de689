//! The cut pool, with ageing, and cut selection by efficacy and parallelism (Achterberg, 2007, chapter 8).

use std::sync::Arc;

use crate::mip::model::{Model, Row};
use crate::tolerance::LEAST_EFFICACY;

/// A cut goes after this many looks at which it was not violated.
const OLDEST: u32 = 30;
/// The nonzeros that the pool of any model may hold. A larger pool takes longer to scan.
const LEAST_ROOM: usize = 50_000;
/// The pool may hold this many more for each nonzero of the model.
const ROOM_PER_ENTRY: usize = 4;
/// A cut is passed over if the cosine of its angle with a better one is above this.
const MOST_PARALLEL: f64 = 0.7;
/// Above this cosine it is a duplicate, and leaves the pool.
const SAME: f64 = 0.999;

struct Entry {
    row: Arc<Row>,
    norm: f64,
    age: u32,
}

#[derive(Default)]
pub struct CutPool {
    entries: Vec<Entry>,
    pub work: u64,
}

impl CutPool {
    pub fn add(&mut self, rows: impl IntoIterator<Item = Arc<Row>>) {
        self.entries.extend(rows.into_iter().map(|row| Entry { norm: row.norm(), row, age: 0 }));
    }

    /// Takes out up to `most` cuts that `point` violates: strong ones, of which no two are nearly parallel.
    /// They have at most `room` entries, unless the first has more.
    pub fn select(
        &mut self,
        model: &Model,
        point: &[f64],
        is_inner: &[bool],
        most: usize,
        mut room: usize,
    ) -> Vec<Arc<Row>> {
        let mut violated = Vec::new();
        for (at, entry) in self.entries.iter_mut().enumerate() {
            let violation = entry.row.activity(point) - entry.row.upper;
            self.work += 4 + entry.row.terms.len() as u64;
            entry.age += 1;
            if violation > LEAST_EFFICACY * entry.norm {
                // Columns that rest at a bound hardly help to escape the cut, so they count less towards its length.
                let inner = entry.row.terms.iter().filter(|term| is_inner[term.0]);
                let (count, squares) =
                    inner.fold((0.0, 0.0), |(count, sum), term| (count + 1.0, sum + term.1 * term.1));
                let length = (squares + 0.01 * entry.norm * entry.norm).sqrt();
                let density: f64 = count + 0.1 * entry.row.terms.len() as f64;
                violated.push((violation / (length * density.sqrt()), at));
            }
        }
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        // For each column, the chosen cuts that have it, with their entries at unit length.
        let mut by_column = vec![Vec::<(usize, f64)>::new(); model.costs.len()];
        let (mut chosen, mut cosines) = (Vec::new(), Vec::new());
        for (_, at) in violated {
            let entry = &mut self.entries[at];
            if chosen.len() == most || (entry.row.terms.len() > room && !chosen.is_empty()) {
                continue;
            }
            cosines.fill(0.0);
            for &(column, value) in &entry.row.terms {
                by_column[column].iter().for_each(|&(other, unit)| cosines[other] += unit * value);
                self.work += 2 + by_column[column].len() as u64;
            }
            let cosine = cosines.iter().copied().fold(0.0, f64::max) / entry.norm;
            if cosine <= MOST_PARALLEL {
                entry
                    .row
                    .terms
                    .iter()
                    .for_each(|&(column, value)| by_column[column].push((chosen.len(), value / entry.norm)));
                room = room.saturating_sub(entry.row.terms.len());
                chosen.push(entry.row.clone());
                cosines.push(0.0);
            }
            if cosine <= MOST_PARALLEL || cosine > SAME {
                entry.age = OLDEST;
            }
        }
        self.drop_old(LEAST_ROOM + ROOM_PER_ENTRY * model.size as usize);
        chosen
    }

    fn drop_old(&mut self, room: usize) {
        let mut sizes = [0; OLDEST as usize];
        self.entries.retain(|entry| entry.age < OLDEST);
        self.entries.iter().for_each(|entry| sizes[entry.age as usize] += entry.row.terms.len());
        let ages = (1..sizes.len()).take_while(|&age| sizes[..=age].iter().sum::<usize>() <= room).count();
        self.entries.retain(|entry| entry.age as usize <= ages);
    }
}
