//! The description of a model that the macro hands to the engine: everything but its loops.

/// A position in [`Schema::items`].
pub type ItemId = usize;

/// A model's declarations.
#[derive(Debug, Clone, Copy)]
pub struct Schema<'a> {
    /// The model's name.
    pub name: &'a str,
    /// The source file that declares it.
    pub file: &'a str,
    /// The declarations in source order, then those that the compiler added.
    pub items: &'a [Item<'a>],
    /// Every item, after all that it needs. Sets come as early as they can.
    pub order: &'a [ItemId],
    /// The look-ups that the loops select through: a set, and the columns of its key.
    pub indexes: &'a [(ItemId, &'a [usize])],
    /// The places in the loops that can fail.
    pub sites: &'a [Site<'a>],
    /// The labels that conditions quote: the site, the root set that should have it, and the label.
    pub quoted: &'a [(usize, ItemId, &'a str)],
    /// The objectives, the most important first.
    pub objectives: &'a [Objective],
    /// Whether it has a discrete form other than an integer variable or an indicator with one condition.
    pub has_forms: bool,
    /// The root set that has a block of the model for each member.
    pub blocks: Option<ItemId>,
    /// Whether the variables' loops list the matrix. The constraints' loops then only check and give the limits.
    pub by_columns: bool,
}

/// One objective.
#[derive(Debug, Clone, Copy)]
pub struct Objective {
    /// Its declaration.
    pub item: ItemId,
    /// Whether it is maximised.
    pub maximize: bool,
    /// The share of its optimum that it may give up to later ones.
    pub within: f64,
}

/// One declaration.
#[derive(Debug, Clone, Copy)]
pub struct Item<'a> {
    /// The modeller's name for it, or for the declaration that it serves.
    pub name: &'a str,
    /// How many of its indices belong to each use of a part that it is in. These uses start its name.
    pub path_indices: &'a [usize],
    /// The source file of the part that declares it, or nothing.
    pub file: &'a str,
    /// The line of its name in the source file.
    pub line: usize,
    /// The text of a constraint, or nothing.
    pub source: &'a str,
    /// Its unit, or nothing. A constraint has the unit of its sides.
    pub unit: &'a str,
    /// The unit of a constraint's dual or a variable's reduced cost, or nothing.
    pub price_unit: &'a str,
    /// Whether the compiler added it.
    pub hidden: bool,
    /// The declaration that it serves, or else itself.
    pub owner: ItemId,
    /// Whether that is marked `#[nonconvex]`.
    pub is_nonconvex: bool,
    /// Whether it has a field in the model's data.
    pub is_open: bool,
    /// Whether it is a root set of whole numbers.
    pub has_integer_labels: bool,
    /// Whether it is a root set whose order the model depends on.
    pub is_ordered: bool,
    /// The items that it reads.
    pub needs: &'a [ItemId],
    /// The sets whose product it ranges over. A subset lies within this product.
    pub domain: &'a [ItemId],
    /// For an indexed set, the sets that its indices range over. Its tuples start with those indices.
    pub keys: &'a [ItemId],
    /// For a set that the data may leave out, the hidden set that it then is.
    pub default_set: Option<ItemId>,
    /// The items that are computed together with it, member by member, since their members use one another.
    /// The first has the loop of all. It is empty for an item that is computed in one pass.
    pub recurrence: &'a [ItemId],
    /// The root set of each of its indices.
    pub roots: &'a [ItemId],
    /// For each term that its loops write without any condition, the sets that they run over.
    pub dense_terms: &'a [&'a [ItemId]],
    /// What it declares.
    pub kind: Kind<'a>,
}

/// What an item declares.
#[derive(Debug, Clone, Copy)]
pub enum Kind<'a> {
    /// A set with labels of its own.
    Root(Root<'a>),
    /// A set of members, or of tuples of members, of root sets.
    Subset(Subset<'a>),
    /// A table of numbers or members.
    Parameter(Parameter<'a>),
    /// A check on data.
    Assert,
    /// A family of columns.
    Variable(Variable),
    /// A family of named linear expressions.
    Expression(Keeping),
    /// An objective, or the numerator of a ratio.
    Objective,
    /// The denominator of a ratio objective.
    Denominator,
    /// A family of rows.
    Constraint {
        /// The helper variable that these rows hold against one piece of a maximum or minimum, or tie to its argument.
        defines: Option<ItemId>,
        /// What switches these rows on.
        indicator: Option<Indicator>,
        /// The constraint whose lower limits these hidden rows take, where one row cannot have both.
        twin_of: Option<ItemId>,
        /// Whether these rows count the alternatives that are chosen.
        counts_choices: bool,
        /// The special ordered sets that these rows, which are empty, stand for.
        sos: Option<Sos>,
    },
}

/// How the terms of a `let` are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    /// They are computed once, and copied into each row that uses them.
    Stored,
    /// They are not kept: the loops of each use write them, and its own loop gives its values.
    Inlined,
    /// Each member has its own terms and links to other members. This is for what is or uses a recursive `let`.
    Linked,
}

/// The condition of an indicator constraint.
#[derive(Debug, Clone, Copy)]
pub struct Indicator {
    /// A hidden expression that has, for each row, the one binary column.
    pub switch: ItemId,
    /// Whether the rows hold where that is 1, or where it is 0.
    pub when: bool,
    /// Whether these rows have two limits as they are written, and keep the lower.
    pub keeps_lower: bool,
}

/// The special ordered sets of a constraint.
#[derive(Debug, Clone, Copy)]
pub struct Sos {
    /// Whether two neighbours may differ from zero, or only one member.
    pub allows_two: bool,
    /// A hidden parameter with the size of each set.
    pub counts: ItemId,
    /// A hidden expression that has one column for each member of each set.
    pub members: ItemId,
}

/// Where a root set's labels come from.
#[derive(Debug, Clone, Copy)]
pub enum Root<'a> {
    /// The model's data.
    Given,
    /// The source.
    Listed(&'a [Constant<'a>]),
    /// The whole numbers from the first up to the second, in steps of the third.
    Range(Constant<'a>, Constant<'a>, Constant<'a>),
    /// The members of two sets of different roots.
    Union(ItemId, ItemId),
    /// The whole numbers that a range written in place may take.
    Integers,
}

/// Where a subset's members come from.
#[derive(Debug, Clone, Copy)]
pub enum Subset<'a> {
    /// The model's data.
    Given,
    /// The source, tuple after tuple.
    Listed(&'a [Constant<'a>]),
    /// A loop.
    Computed {
        /// A loop that runs out of order puts this many keys to sort by before each tuple.
        sort_keys: usize,
        /// Whether the loop can give a tuple twice.
        may_repeat: bool,
    },
}

/// A parameter.
#[derive(Debug, Clone, Copy)]
pub struct Parameter<'a> {
    /// Where its values come from.
    pub source: Source<'a>,
    /// What they are.
    pub holds: Holds,
    /// The value of a member with no entry. With one that is no formula, only the entries are stored.
    pub default: Option<Constant<'a>>,
    /// Comparisons that each value must pass.
    pub checks: &'a [(Comparison, f64)],
    /// Whether it is a `let` without variables, which solutions report.
    pub is_let: bool,
}

/// Where a parameter's values come from.
#[derive(Debug, Clone, Copy)]
pub enum Source<'a> {
    /// The model's data.
    Given,
    /// The source, in set order, with the length of the lists at each depth.
    InOrder(&'a [Constant<'a>], &'a [usize]),
    /// The source: the labels of all entries, and their values.
    Keyed(&'a [Constant<'a>], &'a [Constant<'a>]),
    /// A loop.
    Computed,
}

/// The values of a parameter. All are stored as `f64`: a member as its position in its root.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Holds {
    /// Any number but NaN.
    Real,
    /// Whole numbers between two limits.
    Whole(f64, f64),
    /// Members of a set.
    Member(ItemId),
}

/// A variable.
#[derive(Debug, Clone, Copy)]
pub struct Variable {
    /// The lower and the upper bound, where all members share one. A loop computes the others.
    pub bounds: [Option<f64>; 2],
    /// Whether it takes only whole values.
    pub is_integer: bool,
    /// Whether it may be zero as well as within its bounds.
    pub is_semicontinuous: bool,
    /// What a helper variable stands for.
    pub helper: Option<Helper>,
    /// How often it stands in the constraints, if the matrix is listed by columns.
    pub terms: usize,
}

/// What a variable that the compiler added stands for.
#[derive(Debug, Clone, Copy)]
pub enum Helper {
    /// An `abs`, `max` or `min`; or, if it is binary, that all conditions of an indicator hold.
    Extreme(Extreme),
    /// The value of a `piecewise` term.
    Piecewise(Points),
    /// That an alternative is chosen.
    Choice,
}

/// The hidden items that describe a `piecewise` term.
#[derive(Debug, Clone, Copy)]
pub struct Points {
    /// A constraint that says that the argument is zero.
    pub argument: ItemId,
    /// A parameter with the number of points of each member.
    pub counts: ItemId,
    /// A parameter with the argument at each point of each member.
    pub xs: ItemId,
    /// Another with the value there.
    pub ys: ItemId,
}

/// The greatest or the least of several expressions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extreme {
    /// The greatest.
    Max,
    /// The least.
    Min,
}

/// A value in the source.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Constant<'a> {
    /// A number.
    Number(f64),
    /// A whole number used as a label.
    Integer(i128),
    /// A label.
    Text(&'a str),
    /// The value of a scalar parameter.
    Item(ItemId),
    /// A default that the parameter's own loop computes for each member that lacks a value.
    Formula,
}

/// A comparison of two numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

impl Comparison {
    /// Whether `left` compares so with `right`.
    #[inline]
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::GreaterOrEqual => left >= right,
            Self::Greater => left > right,
        }
    }

    /// The operator as it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
            Self::Greater => ">",
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

/// A place in a loop that can fail.
#[derive(Debug, Clone, Copy)]
pub struct Site<'a> {
    /// The item that it is in.
    pub item: ItemId,
    /// How many of the indices name the member of that item, as in `possible[roof]`. The others are listed.
    pub naming: usize,
    /// What went wrong.
    pub message: &'a str,
    /// How to mend it.
    pub help: &'a str,
    /// The name and the root set of each index in scope.
    pub indices: &'a [(&'a str, ItemId)],
}

impl Schema<'_> {
    /// Whether the first objective is maximised.
    pub fn maximizes(&self) -> bool {
        self.objectives.first().is_some_and(|first| first.maximize)
    }

    /// Each objective with the words that declare it, such as `then maximize`.
    pub fn headed_objectives(&self) -> impl Iterator<Item = (&'static str, ItemId)> {
        const WORDS: [[&str; 2]; 2] = [["minimize", "maximize"], ["then minimize", "then maximize"]];
        self.objectives.iter().enumerate().map(|(at, it)| (WORDS[at.min(1)][usize::from(it.maximize)], it.item))
    }
}

impl Kind<'_> {
    pub(crate) fn helper(self) -> Option<Helper> {
        if let Self::Variable(variable) = self { variable.helper } else { None }
    }

    /// Whether it is a `let`, with variables or without.
    pub fn is_let(self) -> bool {
        matches!(self, Self::Expression(_) | Self::Parameter(Parameter { is_let: true, .. }))
    }
}

impl Item<'_> {
    /// The name of the member with these labels: `ship[Seattle,Miami]` or `plant[coal].output[2]`.
    pub fn member_name(&self, labels: &[String]) -> String {
        crate::text::qualified(self.name, self.path_indices, labels, ",")
    }

    /// How a message calls this item.
    pub fn describe(&self) -> String {
        let noun = match self.kind {
            _ if self.hidden => return format!("`{}`", self.name),
            Kind::Assert if self.name == "assert" => return "`assert`".to_owned(),
            Kind::Assert => "check",
            Kind::Root(_) | Kind::Subset(_) => "set",
            Kind::Parameter(Parameter { is_let: false, .. }) => "parameter",
            Kind::Variable(_) => "variable",
            Kind::Expression(_) | Kind::Parameter(_) => "expression",
            Kind::Objective | Kind::Denominator => "objective",
            Kind::Constraint { .. } => "constraint",
        };
        format!("{noun} `{}`", self.name)
    }
}
