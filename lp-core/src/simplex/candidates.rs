//! Finds the item of greatest merit without looking at them all.

/// Every item whose merit is above a cut-off is on a short list. The cut-off moves when the list runs dry or grows
/// long.
#[derive(Clone, Debug, Default)]
pub struct Candidates {
    merits: Vec<f64>,
    listed: Vec<bool>,
    /// One longer than `merits`, so that it can be written without a branch.
    list: Vec<u32>,
    len: usize,
    cutoff: f64,
    /// The length that the list is cut to, which balances the cost of scanning it against that of refilling it.
    target: usize,
    /// All work so far.
    pub work: u64,
}

impl Candidates {
    pub fn new(items: usize) -> Self {
        Self {
            merits: vec![0.0; items],
            listed: vec![false; items],
            list: vec![0; items + 1],
            target: 30 + items.isqrt() / 2,
            ..Self::default()
        }
    }

    /// Sets the merit of `item`. Zero means that it is no candidate.
    #[inline(always)]
    pub fn set(&mut self, item: usize, merit: f64) {
        self.merits[item] = merit;
        if (merit > self.cutoff) & !self.listed[item] {
            self.listed[item] = true;
            self.list[self.len] = item as u32;
            self.len += 1;
        }
    }

    /// The item of greatest merit, if any has some.
    pub fn best(&mut self) -> Option<usize> {
        if self.len > 4 * self.target {
            self.shorten();
        }
        let best = self.scan();
        if best.is_some() || self.cutoff == 0.0 {
            return best;
        }
        self.refill();
        self.scan()
    }

    /// Finds the best on the list, and drops those that have fallen to the cut-off.
    fn scan(&mut self) -> Option<usize> {
        self.work += self.len as u64;
        let (list, merits, listed) = (&mut self.list[..self.len], &self.merits[..], &mut self.listed[..]);
        let (mut best, mut best_merit, mut kept) = (None, self.cutoff, 0);
        for at in 0..list.len() {
            let item = list[at] as usize;
            let merit = merits[item];
            listed[item] = merit > self.cutoff;
            list[kept] = item as u32;
            kept += usize::from(merit > self.cutoff);
            if merit > best_merit {
                (best, best_merit) = (Some(item), merit);
            }
        }
        self.len = kept;
        best
    }

    fn refill(&mut self) {
        self.work += self.merits.len() as u64;
        (self.cutoff, self.len) = (0.0, 0);
        for (item, (&merit, listed)) in self.merits.iter().zip(&mut self.listed).enumerate() {
            *listed = merit > 0.0;
            self.list[self.len] = item as u32;
            self.len += usize::from(*listed);
        }
        if self.len > 4 * self.target {
            self.shorten();
        }
    }

    /// Keeps the best `target` items. Some that tie with the last are dropped, so the cut-off goes just below theirs.
    fn shorten(&mut self) {
        self.work += 4 * self.len as u64;
        let merits = &self.merits;
        let by_merit = |a: &u32, b: &u32| merits[*b as usize].total_cmp(&merits[*a as usize]);
        let (_, &mut last, dropped) = self.list[..self.len].select_nth_unstable_by(self.target, by_merit);
        dropped.iter().for_each(|&item| self.listed[item as usize] = false);
        self.cutoff = self.cutoff.max(merits[last as usize].next_down());
        self.len = self.target + 1;
    }
}
