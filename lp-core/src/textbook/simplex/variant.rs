//! The choices within the simplex method.

/// How the method gets going from the basis of the slacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The primal method. If need be, it first minimises the sum of artificial variables.
    #[default]
    TwoPhase,
    /// The primal method, with a cost of M on each artificial variable. M stays a symbol, greater than any number.
    BigM,
    /// The dual method. If a reduced cost has the wrong sign, it runs with that cost at zero until the basis is
    /// feasible, and the primal method does the rest.
    Dual,
}

/// Which variable enters the basis, or in the dual method leaves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The one with the best reduced cost, or the greatest violation.
    #[default]
    Dantzig,
    /// The first that qualifies, in ties of the ratio test too. It never cycles.
    Bland,
    /// The one whose whole step changes the objective most.
    LargestImprovement,
    /// The one whose edge changes the objective most per unit of its length.
    SteepestEdge,
}

/// A variant of the simplex method. The default is the two-phase method with Dantzig's rule.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Variant {
    pub(super) start: Start,
    pub(super) rule: Rule,
    pub(super) lexicographic: bool,
    pub(super) cut_limit: usize,
}

impl Default for Variant {
    fn default() -> Self {
        Self { start: Start::default(), rule: Rule::default(), lexicographic: false, cut_limit: 200 }
    }
}

impl Variant {
    /// The default variant.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the method starts.
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Sets the pivot rule.
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Breaks ties in the ratio test lexicographically, so that no rule cycles. By default the first wins.
    pub fn lexicographic(self, lexicographic: bool) -> Self {
        Self { lexicographic, ..self }
    }

    /// Gives an integer problem up after this many cuts. The default is 200.
    pub fn cut_limit(self, cut_limit: usize) -> Self {
        Self { cut_limit, ..self }
    }
}
