//! The tableau: equations over variables that lie between zero and an upper bound, if they have one.

use num_traits::{One, Signed, Zero};

use crate::Problem;
use crate::textbook::dense_rows;
use crate::textbook::fraction::{Fraction, all_meant, common_denominator, dot, meant, subtract, whole};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Adds to this column of the problem, or is taken from it.
    Part {
        column: usize,
        is_negated: bool,
    },
    Slack,
    Artificial,
    Cut,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub upper: Option<Fraction>,
    pub is_integer: bool,
    /// Whether the tableau holds `upper - x` in its place. So a nonbasic variable is always zero.
    pub is_complemented: bool,
}

impl Variable {
    pub fn new(name: String, kind: Kind, upper: Option<Fraction>, is_integer: bool) -> Self {
        Self { name, kind, upper, is_integer, is_complemented: false }
    }

    pub fn can_enter(&self) -> bool {
        self.kind != Kind::Artificial && !self.is_fixed()
    }

    pub fn is_part(&self) -> bool {
        matches!(self.kind, Kind::Part { .. })
    }

    pub fn is_fixed(&self) -> bool {
        self.upper.as_ref().is_some_and(Zero::is_zero)
    }

    /// The change of the variable itself per unit of what the tableau holds.
    pub fn orientation(&self) -> Fraction {
        whole(if self.is_complemented { -1 } else { 1 })
    }
}

/// The equation `entries . x = value`.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub entries: Vec<Fraction>,
    pub value: Fraction,
}

impl Row {
    pub fn scale(&mut self, factor: &Fraction) {
        self.entries.iter_mut().chain([&mut self.value]).filter(|it| !it.is_zero()).for_each(|it| *it *= factor);
    }

    /// Takes away the multiple of `pivot_row` that clears this row's entry in `column`.
    fn eliminate(&mut self, column: usize, pivot_row: &Self) {
        let factor = self.entries[column].clone();
        subtract(&mut self.entries, &factor, &pivot_row.entries);
        self.value -= factor * &pivot_row.value;
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tableau {
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    /// The basic variable of each row.
    pub basis: Vec<usize>,
    /// The reduced costs of the objective as a minimisation, and minus its value.
    pub costs: Row,
    /// The same for the objective of phase one.
    pub auxiliary: Row,
    /// One for a minimisation, minus one for a maximisation.
    pub sense: Fraction,
    /// The value of each of the problem's columns when its parts are zero.
    anchors: Vec<Fraction>,
    /// For each of the problem's rows `a . x`, the variable `s` and the factor `f` of its equation `f a . x + s = ...`.
    slacks: Vec<Option<(usize, Fraction)>>,
}

impl Tableau {
    /// The tableau whose basis is the slacks, feasible or not. The slack of an equation is an artificial variable.
    pub fn new(problem: &Problem) -> Self {
        let mut tableau = Self { sense: whole(problem.sense().sign() as i32), ..Self::default() };
        (0..problem.num_columns()).for_each(|column| tableau.add_parts(problem, column));
        tableau.costs = tableau.in_parts(&all_meant(problem.costs()), &-meant(problem.offset()).unwrap_or_default());
        tableau.costs.scale(&tableau.sense);
        for (row, coefficients) in dense_rows(problem).iter().enumerate() {
            let slack = tableau.add_constraint(problem, row, &all_meant(coefficients));
            tableau.slacks.push(slack);
        }
        tableau
    }

    /// Measures a column from one of its bounds, or splits it in two if it has none.
    fn add_parts(&mut self, problem: &Problem, column: usize) {
        let is_integer = problem.is_integer(column);
        let lower = meant(problem.column_lower()[column]).map(|it| if is_integer { it.ceil() } else { it });
        let upper = meant(problem.column_upper()[column]).map(|it| if is_integer { it.floor() } else { it });
        let parts: &[(&str, bool)] = match (&lower, &upper) {
            (Some(lower), _) => &[(if lower.is_zero() { "" } else { ".above" }, false)],
            (None, Some(_)) => &[(".below", true)],
            (None, None) => &[(".plus", false), (".minus", true)],
        };
        let width = lower.as_ref().zip(upper.as_ref()).map(|(lower, upper)| upper - lower);
        for &(ending, is_negated) in parts {
            let name = problem.column_name(column) + ending;
            self.add_variable(Variable::new(name, Kind::Part { column, is_negated }, width.clone(), is_integer));
        }
        self.anchors.push(lower.or(upper).unwrap_or_default());
    }

    /// Rewrites `coefficients . x = value`, which is in the problem's columns.
    fn in_parts(&self, coefficients: &[Fraction], value: &Fraction) -> Row {
        let entry = |variable: &Variable| match variable.kind {
            Kind::Part { column, is_negated: false } => coefficients[column].clone(),
            Kind::Part { column, is_negated: true } => -&coefficients[column],
            _ => Fraction::zero(),
        };
        Row { entries: self.variables.iter().map(entry).collect(), value: value - dot(coefficients, &self.anchors) }
    }

    fn add_constraint(&mut self, problem: &Problem, at: usize, coefficients: &[Fraction]) -> Option<(usize, Fraction)> {
        let (lower, upper) = (meant(problem.row_lower()[at]), meant(problem.row_upper()[at]));
        let mut row = self.in_parts(coefficients, upper.as_ref().or(lower.as_ref())?);
        // A row of integer columns is cleared of fractions, so that its slack is an integer too.
        let is_integer = problem.has_integers()
            && coefficients.iter().enumerate().all(|(column, it)| it.is_zero() || problem.is_integer(column));
        let numbers = coefficients.iter().chain(&lower).chain(&upper);
        let size = if is_integer { common_denominator(numbers) } else { Fraction::one() };
        let width = lower.as_ref().zip(upper.as_ref()).map(|(lower, upper)| (upper - lower) * &size);
        let is_equation = lower == upper;
        let factor = if upper.is_none() || (is_equation && row.value.is_negative()) { -size } else { size };
        row.scale(&factor);
        let (kind, ending) = if is_equation { (Kind::Artificial, ".art") } else { (Kind::Slack, ".slack") };
        self.add_row(row, Variable::new(problem.row_name(at) + ending, kind, width, is_integer));
        Some((self.variables.len() - 1, factor))
    }

    fn all_rows(&mut self) -> impl Iterator<Item = &mut Row> {
        self.rows.iter_mut().chain([&mut self.costs, &mut self.auxiliary])
    }

    fn add_variable(&mut self, variable: Variable) {
        self.variables.push(variable);
        self.all_rows().for_each(|row| row.entries.push(Fraction::zero()));
    }

    /// Adds a row with a new variable that is basic in it.
    pub fn add_row(&mut self, mut row: Row, basic: Variable) {
        self.basis.push(self.variables.len());
        self.add_variable(basic);
        row.entries.push(Fraction::one());
        self.rows.push(row);
    }

    /// Removes a row with its basic variable.
    pub fn remove_row(&mut self, row: usize) {
        let column = self.basis.remove(row);
        self.rows.remove(row);
        self.variables.remove(column);
        self.all_rows().for_each(|row| drop(row.entries.remove(column)));
        self.basis.iter_mut().filter(|basic| **basic > column).for_each(|basic| *basic -= 1);
    }

    /// Makes the basis feasible with artificial variables, whose sum becomes the auxiliary objective.
    pub fn add_artificials(&mut self) {
        for row in 0..self.rows.len() {
            let slack = self.basis[row];
            if self.variables[slack].kind == Kind::Slack {
                if self.violation(row).is_zero() {
                    continue;
                } else if self.rows[row].value.is_positive() {
                    self.complement(slack);
                } else {
                    self.rows[row].scale(&whole(-1));
                }
                let name = self.variables[slack].name.trim_end_matches("slack").to_owned() + "art";
                self.basis[row] = self.variables.len();
                self.add_variable(Variable::new(name, Kind::Artificial, None, self.variables[slack].is_integer));
            }
            let artificial = self.basis[row];
            self.variables[artificial].upper = None;
            self.rows[row].entries[artificial] = Fraction::one();
            self.auxiliary.entries[artificial] = Fraction::one();
            self.auxiliary.eliminate(artificial, &self.rows[row]);
        }
    }

    /// Makes the variable of `column` basic in `row`, by one step of Gauss-Jordan elimination.
    pub fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot_row = self.rows[row].clone();
        pivot_row.scale(&pivot_row.entries[column].recip());
        self.all_rows().for_each(|other| other.eliminate(column, &pivot_row));
        (self.rows[row], self.basis[row]) = (pivot_row, column);
    }

    /// Puts `upper - x` in the place of `x`, which moves a nonbasic variable to its other bound.
    pub fn complement(&mut self, column: usize) {
        let upper = self.variables[column].upper.clone().unwrap_or_default();
        self.variables[column].is_complemented ^= true;
        for row in self.all_rows() {
            row.value -= &row.entries[column] * &upper;
            row.entries[column] = -&row.entries[column];
        }
    }

    pub fn basic(&self, row: usize) -> &Variable {
        &self.variables[self.basis[row]]
    }

    /// The nonbasic variables that may enter the basis.
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        (0..self.variables.len()).filter(|column| self.variables[*column].can_enter() && !self.basis.contains(column))
    }

    /// By how much a row's basic variable is above its upper bound or, if negative, below zero.
    pub fn violation(&self, row: usize) -> Fraction {
        let value = &self.rows[row].value;
        match &self.basic(row).upper {
            Some(upper) if value > upper => value - upper,
            _ => value.clone().min(Fraction::zero()),
        }
    }

    /// The basic solution, in the problem's columns.
    pub fn point(&self) -> Vec<Fraction> {
        self.in_columns(self.anchors.clone(), |at, variable| {
            let held = self.row_of(at).map_or_else(Fraction::zero, |row| row.value.clone());
            variable.upper.as_ref().filter(|_| variable.is_complemented).map_or(held.clone(), |upper| upper - held)
        })
    }

    /// How the problem's columns change as a nonbasic variable rises.
    pub fn edge(&self, entering: usize) -> Vec<Fraction> {
        let start = vec![Fraction::zero(); self.anchors.len()];
        self.in_columns(start, |at, variable| self.rate(at, entering) * variable.orientation())
    }

    /// How one variable changes as a nonbasic one rises.
    pub fn rate(&self, variable: usize, entering: usize) -> Fraction {
        self.row_of(variable).map_or_else(|| whole((variable == entering).into()), |row| -&row.entries[entering])
    }

    fn row_of(&self, variable: usize) -> Option<&Row> {
        self.basis.iter().position(|basic| *basic == variable).map(|row| &self.rows[row])
    }

    fn in_columns(&self, mut sums: Vec<Fraction>, amount: impl Fn(usize, &Variable) -> Fraction) -> Vec<Fraction> {
        for (at, variable) in self.variables.iter().enumerate() {
            if let Kind::Part { column, is_negated } = variable.kind {
                sums[column] += if is_negated { -amount(at, variable) } else { amount(at, variable) };
            }
        }
        sums
    }

    /// The multiple of each of the problem's rows that has been taken away from `row`: its slack's entry shows it.
    /// `artificial_cost` is the entry that `row` had for each artificial variable at the start.
    pub fn multipliers(&self, row: &Row, artificial_cost: i32) -> Vec<Fraction> {
        let of = |(slack, factor): &(usize, Fraction)| {
            let variable = &self.variables[*slack];
            let start = whole(if variable.kind == Kind::Artificial { artificial_cost } else { 0 });
            (start - &row.entries[*slack] * variable.orientation()) * factor
        };
        self.slacks.iter().map(|slack| slack.as_ref().map_or_else(Fraction::zero, of)).collect()
    }
}
