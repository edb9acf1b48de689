//! The flags that choose a method and its variant.

use clap::error::ErrorKind;
use clap::{Args, ValueEnum};
use lp_core::textbook::{Polynomial, Rule, Start, Variant};

use super::steps::Style;

#[derive(Args)]
pub struct MethodFlags {
    /// The algorithm
    #[arg(long, value_enum, default_value = "tableau")]
    method: MethodName,
    #[command(flatten)]
    tableau: TableauFlags,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "With --method tableau")]
struct TableauFlags {
    /// How to start from the basis of the slacks [default: two-phase]
    #[arg(long, value_enum)]
    start: Option<StartName>,
    /// The pivot rule [default: dantzig]
    #[arg(long, value_enum)]
    rule: Option<RuleName>,
    /// Break ties in the ratio test lexicographically
    #[arg(long)]
    lexicographic: bool,
    /// Give an integer problem up after this many of Gomory's cuts [default: 200]
    #[arg(long, value_name = "N", conflicts_with = "relax")]
    cut_limit: Option<usize>,
    /// Print only the tableaus, as LaTeX
    #[arg(long, conflicts_with = "json")]
    latex: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// The simplex method, in exact fractions
    Tableau,
    /// The ellipsoid method
    Ellipsoid,
    /// Karmarkar's projective method
    Karmarkar,
    /// The primal log-barrier method
    Barrier,
    /// Primal-dual path following
    PathFollowing,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum StartName {
    /// The primal method, with a phase one if need be
    TwoPhase,
    /// The primal method, with a cost of M on artificial variables
    BigM,
    /// The dual method
    Dual,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum RuleName {
    Dantzig,
    Bland,
    LargestImprovement,
    SteepestEdge,
}

impl MethodFlags {
    /// Exits as for any wrong usage if a flag is not one of the method's.
    pub fn style(&self, as_json: bool) -> Style {
        if self.method != MethodName::Tableau && self.tableau != TableauFlags::default() {
            let message = "--start, --rule, --lexicographic, --cut-limit and --latex need --method tableau\n";
            clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
        }
        match (as_json, self.tableau.latex) {
            (true, _) => Style::Json,
            (_, true) => Style::Latex,
            _ => Style::Text,
        }
    }

    pub fn polynomial(&self) -> Option<Polynomial> {
        match self.method {
            MethodName::Tableau => None,
            MethodName::Ellipsoid => Some(Polynomial::Ellipsoid),
            MethodName::Karmarkar => Some(Polynomial::Karmarkar),
            MethodName::Barrier => Some(Polynomial::Barrier),
            MethodName::PathFollowing => Some(Polynomial::PathFollowing),
        }
    }

    pub fn variant(&self) -> Variant {
        let start = match self.tableau.start {
            None | Some(StartName::TwoPhase) => Start::TwoPhase,
            Some(StartName::BigM) => Start::BigM,
            Some(StartName::Dual) => Start::Dual,
        };
        let rule = match self.tableau.rule {
            None | Some(RuleName::Dantzig) => Rule::Dantzig,
            Some(RuleName::Bland) => Rule::Bland,
            Some(RuleName::LargestImprovement) => Rule::LargestImprovement,
            Some(RuleName::SteepestEdge) => Rule::SteepestEdge,
        };
        let variant = Variant::new().start(start).rule(rule).lexicographic(self.tableau.lexicographic);
        self.tableau.cut_limit.map_or(variant, |limit| variant.cut_limit(limit))
    }
}
