//! The members of a root set, and the way from a label to its position.

use std::any::Any;
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::Arc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// The position of something that is not a member.
pub const ABSENT: u32 = u32::MAX;

/// A type whose values can be the members of a set.
pub trait Member: Clone + Eq + Hash + Display + Send + Sync + 'static {}

impl<T: Clone + Eq + Hash + Display + Send + Sync + 'static> Member for T {}

macro_rules! integer_casts {
    ($($integer:ty)*) => {
        /// The value of a primitive integer. The tests on the type vanish when this is compiled.
        #[inline]
        pub fn as_integer<T: Any>(value: &T) -> Option<i128> {
            $(if let Some(integer) = (value as &dyn Any).downcast_ref::<$integer>() {
                return Some(*integer as i128);
            })*
            None
        }

        /// The label with this value, if `T` is a primitive integer type. A value past its range wraps.
        #[inline]
        pub fn from_integer<T: Any + Clone>(value: i128) -> Option<T> {
            $(if let Some(label) = (&(value as $integer) as &dyn Any).downcast_ref::<T>() {
                return Some(label.clone());
            })*
            None
        }
    };
}
integer_casts!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 usize);

/// Labels in order, with a table from label to position.
struct Listed<T> {
    members: Arc<Vec<(T,)>>,
    positions: HashTable<u32>,
}

impl<T: Member> Listed<T> {
    /// Fails with the positions of the labels that come again.
    fn new(members: Arc<Vec<(T,)>>) -> Result<Self, Vec<usize>> {
        let hash = |position: &u32| FixedState::default().hash_one(&members[*position as usize].0);
        let mut positions = HashTable::with_capacity(members.len());
        let mut repeats = Vec::new();
        for (position, member) in (0..).zip(members.iter()) {
            match positions.entry(hash(&position), |other| members[*other as usize] == *member, hash) {
                Entry::Occupied(_) => repeats.push(position as usize),
                Entry::Vacant(slot) => drop(slot.insert(position)),
            }
        }
        if repeats.is_empty() { Ok(Self { members, positions }) } else { Err(repeats) }
    }

    #[inline]
    fn find<Q: Hash + ?Sized>(&self, label: &Q) -> u32
    where
        T: PartialEq<Q>,
    {
        let hash = FixedState::default().hash_one(label);
        self.positions.find(hash, |position| self.members[*position as usize].0 == *label).map_or(ABSENT, |at| *at)
    }
}

/// A list of labels of any one type.
trait AnyListed: Any + Send + Sync {
    fn text(&self, position: u32) -> String;
    fn find_in(&self, position: u32, other: &Labels) -> u32;
    fn gather(&self, name: &str, picks: &[(&Labels, u32)]) -> Result<Labels, Vec<usize>>;
}

impl<T: Member> AnyListed for Listed<T> {
    fn text(&self, position: u32) -> String {
        self.members[position as usize].0.to_string()
    }

    fn find_in(&self, position: u32, other: &Labels) -> u32 {
        other.find(&self.members[position as usize].0)
    }

    fn gather(&self, name: &str, picks: &[(&Labels, u32)]) -> Result<Labels, Vec<usize>> {
        let members = picks.iter().filter_map(|(labels, position)| labels.get::<T>(*position));
        Labels::new(name, Arc::new(members.map(|member| (member,)).collect()))
    }
}

enum Storage {
    /// Consecutive whole numbers from this one, of whatever integer type.
    Run(i64),
    /// Other whole numbers, and whether they ascend.
    Integers(Listed<i128>, bool),
    Other(Box<dyn AnyListed>),
}

/// The members of a root set.
pub struct Labels {
    name: String,
    len: u32,
    storage: Storage,
}

impl Labels {
    /// The labels of the set `name`, of which there are fewer than [`ABSENT`].
    ///
    /// # Errors
    /// The positions of the labels that come again.
    pub fn new<T: Member>(name: &str, members: Arc<Vec<(T,)>>) -> Result<Self, Vec<usize>> {
        let len = members.len() as u32;
        let integers = || members.iter().map_while(|(member,)| as_integer(member));
        let storage = match integers().next() {
            Some(first) => match i64::try_from(first) {
                Ok(start) if integers().zip(first..).all(|(member, next)| member == next) => Storage::Run(start),
                _ => {
                    let listed = Listed::new(Arc::new(integers().map(|member| (member,)).collect()))?;
                    Storage::Integers(listed, integers().is_sorted())
                }
            },
            None if len == 0 => Storage::Run(0),
            None => Storage::Other(Box::new(Listed::new(members)?)),
        };
        Ok(Self { name: name.to_owned(), len, storage })
    }

    pub(crate) fn run(name: &str, start: i64, len: u32) -> Self {
        Self { name: name.to_owned(), len, storage: Storage::Run(start) }
    }

    /// New labels from members of others, all of one type and all different.
    pub(crate) fn gather(name: &str, picks: &[(&Labels, u32)]) -> Result<Self, Vec<usize>> {
        match picks.first().map(|(labels, _)| &labels.storage) {
            Some(Storage::Other(listed)) => listed.gather(name, picks),
            _ => Self::new(name, Arc::new(picks.iter().filter_map(|(of, at)| Some((of.integer(*at)?,))).collect())),
        }
    }

    /// The name of the set.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of members.
    #[inline]
    pub fn size(&self) -> u32 {
        self.len
    }

    #[inline]
    fn listed<T: Member>(&self) -> Option<&Listed<T>> {
        let Storage::Other(listed) = &self.storage else { return None };
        (listed.as_ref() as &dyn Any).downcast_ref()
    }

    /// The position of a label.
    #[inline]
    pub fn find<T: Member>(&self, label: &T) -> u32 {
        match as_integer(label) {
            Some(integer) => self.find_integer(integer),
            None => self.listed::<T>().map_or(ABSENT, |listed| listed.find(label)),
        }
    }

    /// The same as [`Self::find`], for a loop that the compiler can vectorise. It is there for consecutive numbers.
    #[inline]
    pub fn finder_in_run<T: Member>(&self) -> Option<impl Fn(&T) -> u32 + use<T>> {
        let (&Storage::Run(start), len) = (&self.storage, self.len) else { return None };
        let start = u32::try_from(start).ok().filter(|start| start.checked_add(len).is_some())?;
        Some(move |label: &T| {
            let offset = as_integer(label).and_then(|label| u32::try_from(label).ok()).map(|it| it.wrapping_sub(start));
            offset.filter(|offset| *offset < len).unwrap_or(ABSENT)
        })
    }

    /// The position of a whole number.
    #[inline]
    pub fn find_integer(&self, label: i128) -> u32 {
        match &self.storage {
            Storage::Run(start) => {
                let offset = label.wrapping_sub(i128::from(*start)) as u128;
                if offset < u128::from(self.len) { offset as u32 } else { ABSENT }
            }
            _ => self.find_listed_integer(label),
        }
    }

    #[inline(never)]
    fn find_listed_integer(&self, label: i128) -> u32 {
        if let Storage::Integers(listed, _) = &self.storage { listed.find(&label) } else { ABSENT }
    }

    /// The position of a number, which must be whole to have one.
    #[inline]
    pub fn find_number(&self, label: f64) -> u32 {
        let whole = label as i64;
        if whole as f64 == label { self.find_integer(whole.into()) } else { ABSENT }
    }

    /// The position of a text label.
    pub fn find_text(&self, label: &str) -> u32 {
        self.listed::<String>().map_or(ABSENT, |listed| listed.find(label))
    }

    /// The position here of the label at `position` in `other`.
    #[inline]
    pub fn find_same(&self, other: &Labels, position: u32) -> u32 {
        match &other.storage {
            _ if position == ABSENT => ABSENT,
            Storage::Other(listed) => listed.find_in(position, self),
            _ => other.integer(position).map_or(ABSENT, |integer| self.find_integer(integer)),
        }
    }

    /// The position here of the label `by` greater than the one at `position` in `other`.
    #[inline]
    pub fn find_shifted(&self, other: &Labels, position: u32, by: i64) -> u32 {
        let integer = other.integer(position).filter(|_| position != ABSENT);
        integer.map_or(ABSENT, |integer| self.find_integer(integer.wrapping_add(by.into())))
    }

    /// Positions that include those of all labels from `low` to `high`.
    #[inline]
    pub fn span(&self, low: f64, high: f64) -> Range<u32> {
        let Storage::Run(start) = self.storage else { return self.listed_span(low, high) };
        // A cast rounds down, where `floor` and `ceil` would be calls on the plainest x86-64.
        let [low, end] = [low, high + 1.0].map(|label| (label - start as f64).clamp(0.0, f64::from(self.len)));
        low as u32 + u32::from(f64::from(low as u32) < low)..end as u32
    }

    fn listed_span(&self, low: f64, high: f64) -> Range<u32> {
        let Storage::Integers(listed, true) = &self.storage else { return 0..self.len };
        let start = listed.members.partition_point(|(label,)| (*label as f64) < low);
        start as u32..listed.members.partition_point(|(label,)| *label as f64 <= high) as u32
    }

    /// Like [`Self::span`] of consecutive labels, but only those that are whole steps from `origin`.
    #[inline]
    pub fn stride(&self, low: f64, high: f64, origin: f64, step: f64) -> impl ExactSizeIterator<Item = u32> + use<> {
        self.span(origin + ((low - origin) / step).ceil() * step, high).step_by(step.max(1.0) as usize)
    }

    #[inline]
    fn integer(&self, position: u32) -> Option<i128> {
        match &self.storage {
            Storage::Run(start) => Some(i128::from(*start) + i128::from(position)),
            Storage::Integers(listed, _) => Some(listed.members.get(position as usize)?.0),
            Storage::Other(_) => None,
        }
    }

    /// A whole-number label as a number.
    #[inline]
    pub fn number(&self, position: u32) -> f64 {
        match self.storage {
            Storage::Run(start) => start.saturating_add(position.into()) as f64,
            _ => self.integer(position).map_or(f64::NAN, |integer| integer as f64),
        }
    }

    /// The label at a position, if the labels are of type `T`.
    #[inline]
    pub fn get<T: Member>(&self, position: u32) -> Option<T> {
        match self.integer(position) {
            Some(integer) => from_integer(integer),
            None => self.borrow(position).cloned(),
        }
    }

    /// The label at a position, if the labels are of type `T` and that is not an integer type.
    #[inline]
    pub fn borrow<T: Member>(&self, position: u32) -> Option<&T> {
        Some(&self.listed::<T>()?.members.get(position as usize)?.0)
    }

    /// The label at a position, as it is displayed.
    pub fn text(&self, position: u32) -> String {
        match &self.storage {
            Storage::Other(listed) if position < self.len => listed.text(position),
            _ => self.integer(position).map_or_else(|| "?".to_owned(), |integer| integer.to_string()),
        }
    }

    /// Whether the labels are whole numbers.
    pub fn are_integers(&self) -> bool {
        !matches!(self.storage, Storage::Other(_))
    }

    /// Whether both hold the same labels in the same order.
    pub fn same_as(&self, other: &Labels) -> bool {
        match (&self.storage, &other.storage) {
            _ if self.len != other.len => false,
            (Storage::Run(start), Storage::Run(other_start)) => start == other_start,
            _ => (0..self.len).all(|position| self.find_same(other, position) == position),
        }
    }
}
