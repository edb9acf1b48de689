//! The best few of many candidates, for each of many owners.

/// For each owner, the candidates with the least scores so far. Of equal ones, the earlier stay.
pub struct Leaders {
    width: usize,
    /// Those of each owner in turn, in order.
    entries: Vec<(f64, u32)>,
    /// The score that a candidate must beat at each owner.
    bars: Vec<f64>,
}

impl Leaders {
    /// Keeps `width` for each owner, of those that score below `cutoff`.
    pub fn new(owners: usize, width: usize, cutoff: f64) -> Self {
        Self { width, entries: vec![(cutoff, u32::MAX); width * owners], bars: vec![cutoff; owners] }
    }

    #[inline(always)]
    pub fn offer(&mut self, owner: usize, score: f64, candidate: usize) {
        if score < self.bars[owner] {
            self.insert(owner, score, candidate);
        }
    }

    #[inline(never)]
    fn insert(&mut self, owner: usize, score: f64, candidate: usize) {
        let own = &mut self.entries[owner * self.width..][..self.width];
        let mut at = own.len() - 1;
        while at > 0 && own[at - 1].0 > score {
            own[at] = own[at - 1];
            at -= 1;
        }
        own[at] = (score, candidate as u32);
        self.bars[owner] = own[own.len() - 1].0;
    }

    /// The scores and the candidates, owner by owner. A candidate may lead at several.
    pub fn into_entries(mut self) -> Vec<(f64, u32)> {
        self.entries.retain(|entry| entry.1 != u32::MAX);
        self.entries
    }
}
