//! The sparse containers of the hot loops. They keep their memory, so reusing one allocates nothing.

/// A list of `(index, value)` entries with a fixed capacity.
#[derive(Clone, Debug, Default)]
pub struct Packed {
    indices: Vec<u32>,
    values: Vec<f64>,
    len: usize,
}

impl Packed {
    pub fn new(capacity: usize) -> Self {
        // `push_if` writes one past the end.
        Self { indices: vec![0; capacity + 1], values: vec![0.0; capacity + 1], len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Empties the list and returns the means to fill it.
    #[inline(always)]
    pub fn refill(&mut self) -> Filler<'_> {
        let values = &mut self.values[..self.indices.len()];
        Filler { indices: &mut self.indices, values, len: 0, owner_len: &mut self.len }
    }

    #[inline(always)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        entries(&self.indices[..self.len], &self.values[..self.len])
    }

    /// The value at `index`, by a linear search.
    pub fn find(&self, index: usize) -> f64 {
        position(&self.indices[..self.len], index as u32).map_or(0.0, |at| self.values[at])
    }

    pub fn squared_norm(&self) -> f64 {
        let (chunks, rest) = self.values[..self.len].as_chunks::<4>();
        let sums = chunks.iter().fold([0.0; 4], |sums, chunk| std::array::from_fn(|k| sums[k] + chunk[k] * chunk[k]));
        sums.iter().sum::<f64>() + rest.iter().map(|value| value * value).sum::<f64>()
    }
}

/// Fills a [`Packed`] while its length stays in a register.
pub struct Filler<'a> {
    indices: &'a mut [u32],
    values: &'a mut [f64],
    len: usize,
    owner_len: &'a mut usize,
}

impl Filler<'_> {
    #[inline(always)]
    pub fn push(&mut self, index: usize, value: f64) {
        self.push_if(true, index, value);
    }

    /// Pushes without a branch, for conditions that the processor cannot predict.
    #[inline(always)]
    pub fn push_if(&mut self, keep: bool, index: usize, value: f64) {
        self.indices[self.len] = index as u32;
        self.values[self.len] = value;
        self.len += usize::from(keep);
    }
}

impl Drop for Filler<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.owner_len = self.len;
    }
}

#[inline(always)]
pub fn entries<T: Copy>(indices: &[u32], values: &[T]) -> impl ExactSizeIterator<Item = (usize, T)> + Clone {
    indices.iter().zip(values).map(|(&index, &value)| (index as usize, value))
}

/// A linear search that the compiler turns into vector comparisons.
#[inline]
fn position(indices: &[u32], wanted: u32) -> Option<usize> {
    let (chunks, _) = indices.as_chunks::<8>();
    let missed = chunks.iter().take_while(|chunk| !chunk.iter().fold(false, |hit, &index| hit | (index == wanted)));
    let skipped = 8 * missed.count();
    indices[skipped..].iter().position(|&index| index == wanted).map(|at| skipped + at)
}

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
}

/// Many lists of `(index, value)` entries in one buffer. A list that outgrows its room moves to the end.
#[derive(Clone, Debug, Default)]
pub struct Lists<T = f64> {
    spans: Vec<Span>,
    /// Where the room of each list ends.
    limits: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<T>,
    used: usize,
}

impl<T: Copy + Default> Lists<T> {
    pub fn with_capacity(lists: usize, entries: usize) -> Self {
        let (spans, limits) = (Vec::with_capacity(lists), Vec::with_capacity(lists));
        Self { spans, limits, indices: vec![0; entries], values: vec![T::default(); entries], used: 0 }
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.limits.clear();
        self.used = 0;
    }

    /// The number of lists.
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The room that all lists take: their number of entries, if all were made by `add`.
    pub fn size(&self) -> usize {
        self.used
    }

    #[inline(always)]
    pub fn len(&self, list: usize) -> usize {
        self.range(list).len()
    }

    #[inline(always)]
    pub fn range(&self, list: usize) -> std::ops::Range<usize> {
        let span = self.spans[list];
        span.start as usize..span.end as usize
    }

    #[inline(always)]
    pub fn indices(&self, list: usize) -> &[u32] {
        &self.indices[self.range(list)]
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> impl ExactSizeIterator<Item = (usize, T)> + Clone {
        let range = self.range(list);
        entries(&self.indices[range.clone()], &self.values[range])
    }

    #[inline(always)]
    pub fn get_mut(&mut self, list: usize) -> impl Iterator<Item = (usize, &mut T)> {
        let range = self.range(list);
        self.indices[range.clone()].iter().map(|&index| index as usize).zip(&mut self.values[range])
    }

    #[inline(always)]
    fn reserve(&mut self, room: usize) {
        if self.used + room > self.indices.len() {
            self.grow(self.used + room);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.indices.resize(needed + needed / 4 + 64, 0);
        self.values.resize(self.indices.len(), T::default());
    }

    /// Adds an empty list with room for some entries.
    #[inline]
    pub fn open(&mut self, room: usize) {
        self.reserve(room);
        self.spans.push(Span { start: self.used as u32, end: self.used as u32 });
        self.used += room;
        self.limits.push(self.used as u32);
    }

    /// Adds a list of those of the `(keep, index, value)` entries that are to be kept.
    #[inline(always)]
    pub fn add_kept(&mut self, entries: impl Iterator<Item = (bool, usize, T)>) {
        self.reserve(entries.size_hint().1.expect("lists are made from slices"));
        let (indices, values) = (&mut self.indices[..], &mut self.values[..]);
        let mut end = self.used;
        entries.for_each(|(keep, index, value)| {
            (indices[end], values[end]) = (index as u32, value);
            end += usize::from(keep);
        });
        self.spans.push(Span { start: self.used as u32, end: end as u32 });
        self.limits.push(end as u32);
        self.used = end;
    }

    /// Adds a list of the given entries.
    #[inline(always)]
    pub fn add(&mut self, entries: impl Iterator<Item = (usize, T)>) {
        self.add_kept(entries.map(|(index, value)| (true, index, value)));
    }

    #[inline(always)]
    pub fn push(&mut self, list: usize, index: usize, value: T) {
        if self.spans[list].end == self.limits[list] {
            self.relocate(list);
        }
        let end = self.spans[list].end as usize;
        (self.indices[end], self.values[end]) = (index as u32, value);
        self.spans[list].end += 1;
    }

    #[inline(never)]
    fn relocate(&mut self, list: usize) {
        let range = self.range(list);
        let room = 2 * range.len() + 4;
        self.reserve(room);
        self.indices.copy_within(range.clone(), self.used);
        self.values.copy_within(range.clone(), self.used);
        self.spans[list] = Span { start: self.used as u32, end: (self.used + range.len()) as u32 };
        self.used += room;
        self.limits[list] = self.used as u32;
    }

    /// The value at `index` in `list`, or zero.
    #[inline]
    pub fn find(&self, list: usize, index: usize) -> T {
        let start = self.spans[list].start as usize;
        position(self.indices(list), index as u32).map_or_else(T::default, |at| self.values[start + at])
    }

    /// Takes the entry at `index` out of `list`, whose order changes. Gives zero if there is none.
    #[inline]
    pub fn remove(&mut self, list: usize, index: usize) -> T {
        let range = self.range(list);
        let Some(offset) = position(&self.indices[range.clone()], index as u32) else {
            return T::default();
        };
        let (at, last) = (range.start + offset, range.end - 1);
        let value = self.values[at];
        (self.indices[at], self.values[at]) = (self.indices[last], self.values[last]);
        self.spans[list].end -= 1;
        value
    }

    pub fn empty(&mut self, list: usize) {
        self.spans[list].end = self.spans[list].start;
    }

    /// Replaces every index `i` by `new[i]`. The lists must have been made by `add`.
    pub fn renumber(&mut self, new: &[u32]) {
        for index in &mut self.indices[..self.used] {
            *index = new[*index as usize];
        }
    }

    /// Becomes the transpose of `source`, whose lists were made by `add`: `count` lists, each with `spare` room.
    pub fn transpose(&mut self, source: &Self, count: usize, spare: u32) {
        self.clear();
        self.limits.resize(count, spare);
        for &index in &source.indices[..source.used] {
            self.limits[index as usize] += 1;
        }
        let mut used = 0;
        self.spans.extend(self.limits.iter_mut().map(|limit| {
            let start = used;
            used += *limit;
            *limit = used;
            Span { start, end: start }
        }));
        self.reserve(used as usize);
        self.used = used as usize;
        let (spans, indices, values) = (&mut self.spans[..], &mut self.indices[..], &mut self.values[..]);
        for list in 0..source.count() {
            for (index, value) in source.get(list) {
                let end = &mut spans[index].end;
                (indices[*end as usize], values[*end as usize]) = (list as u32, value);
                *end += 1;
            }
        }
    }
}

/// Makes `vector` hold `len` copies of `value`, keeping its memory.
pub fn reset<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) {
    vector.clear();
    vector.resize(len, value);
}
