//! A stable sort of numbers by the groups that they belong to.

use lp_core::on_huge_pages;

/// The processor keeps up with writes to so many places at once. Past that, each write misses the cache.
const MOST_STREAMS: usize = 512;
/// So many numbers stay in the cache however they are scattered.
const MOST_CACHED: usize = 1 << 17;

/// Replaces counts by their running totals, and returns the last.
pub(crate) fn accumulate(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |total, count| {
        *count += total;
        *count
    })
}

/// The start of each group and the end of the last, and whether the entries come in the order of their groups.
pub(super) fn starts(groups: usize, entries: impl Iterator<Item = u32>) -> (Vec<u32>, bool) {
    let mut starts = vec![0; groups + 1];
    let (mut are_in_order, mut previous) = (true, 0);
    for group in entries {
        starts[group as usize + 1] += 1;
        are_in_order &= std::mem::replace(&mut previous, group) <= group;
    }
    accumulate(&mut starts);
    (starts, are_in_order)
}

/// Sorts entries, each a group and a number below `end`, and returns their numbers.
///
/// With many groups it takes two passes, as in radix clustering (Manegold, Boncz and Kersten, 2000): into buckets of
/// neighbouring groups, and then within each bucket. In between, the group's low bits ride above the number.
pub(super) fn sorted(starts: &[u32], end: u32, entries: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let groups = starts.len() - 1;
    let mut numbers = on_huge_pages(vec![0; starts[groups] as usize]);
    let wanted = if numbers.len() > MOST_CACHED { groups.div_ceil(MOST_STREAMS).next_power_of_two() } else { 1 };
    let low_bits = wanted.ilog2().min(end.leading_zeros());
    if low_bits == 0 {
        scatter(&mut numbers, &mut starts.to_vec(), entries);
        return numbers;
    }
    let (width, shift) = (1 << low_bits, u32::BITS - low_bits);
    let mut next: Vec<u32> = starts.iter().copied().step_by(width).collect();
    scatter(&mut numbers, &mut next, entries.map(|(group, number)| (group >> low_bits, group << shift | number)));
    let mut bucket = Vec::new();
    for first in (0..groups).step_by(width) {
        starts[first..groups.min(first + width)].clone_into(&mut next);
        numbers[next[0] as usize..starts[first + next.len()] as usize].clone_into(&mut bucket);
        scatter(&mut numbers, &mut next, bucket.iter().map(|both| (both >> shift, both & (u32::MAX >> low_bits))));
    }
    numbers
}

#[inline]
fn scatter(numbers: &mut [u32], next: &mut [u32], entries: impl Iterator<Item = (u32, u32)>) {
    entries.for_each(|(group, number)| {
        let place = &mut next[group as usize];
        numbers[*place as usize] = number;
        *place += 1;
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_stable_sort_in_one_pass_and_in_two() {
        for (count, groups, end) in [(0, 0, 1), (900, 70, 900), (140_000, 30_001, 140_000), (140_000, 9_000, u32::MAX)]
        {
            let entry = |at: u32| (at.wrapping_mul(2_654_435_761) % groups, at.wrapping_mul(40_503_001) % end);
            let mut entries: Vec<(u32, u32)> = (0..count).map(entry).collect();
            let (starts, _) = starts(groups as usize, entries.iter().map(|entry| entry.0));
            let numbers = sorted(&starts, end, entries.iter().copied());
            entries.sort_by_key(|entry| entry.0);
            assert!(numbers.iter().eq(entries.iter().map(|entry| &entry.1)));
        }
    }
}
