//! The models by name, for programs that choose one at run time.

use lp_dsl::{Answer, Error, Options, Problem};

/// A model of the gallery.
pub struct Entry {
    name: &'static str,
    file: &'static str,
    build: fn() -> Result<Instance, Error>,
}

/// A model of the gallery, built from its data.
pub struct Instance(Box<dyn AnyModel>);

trait AnyModel {
    fn problem(&self) -> &Problem;
    fn solve(&self, options: &Options) -> Result<Answer, Error>;
}

macro_rules! entries {
    ($($name:literal: $module:ident :: $model:ident,)*) => {
        $(impl AnyModel for crate::$module::$model {
            fn problem(&self) -> &Problem {
                self.problem()
            }

            fn solve(&self, options: &Options) -> Result<Answer, Error> {
                self.solve_with(options).map(|plan| Answer::clone(&plan))
            }
        })*

        static GALLERY: &[Entry] = &[$(Entry {
            name: $name,
            file: include_str!(concat!(stringify!($module), ".rs")),
            build: || Ok(Instance(Box::new(crate::$module::$model::new(crate::$module::sample())?))),
        }),*];
    };
}

entries! {
    "diet": diet::Diet,
    "transportation": transportation::Transport,
    "lot-sizing": lot_sizing::LotSizing,
    "max-flow": max_flow::MaxFlow,
    "paint": paint::Paint,
    "blending": blending::Blending,
    "line-fit": line_fit::LineFit,
    "best-ratio": best_ratio::BestRatio,
    "factory": factory::Factory,
    "two-products": two_products::TwoProducts,
    "farmer": farmer::Farmer,
    "min-cost-flow": min_cost_flow::MinCostFlow,
    "multicommodity-flow": multicommodity_flow::MulticommodityFlow,
}

/// All models of the gallery.
pub fn gallery() -> &'static [Entry] {
    GALLERY
}

impl Entry {
    /// Its name, such as `lot-sizing`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is about, in a line.
    pub fn summary(&self) -> &'static str {
        self.file.lines().next().unwrap_or_default().trim_start_matches("//! ")
    }

    /// Its `model!` block.
    pub fn source(&self) -> &'static str {
        let source = &self.file[self.file.find("model! {").unwrap_or(0)..];
        &source[..source.find("\n}").map_or(source.len(), |end| end + 2)]
    }

    /// Builds it from its sample data.
    ///
    /// # Errors
    /// If the data does not fit the model.
    pub fn build(&self) -> Result<Instance, Error> {
        (self.build)()
    }
}

impl Instance {
    /// The model as the solver sees it.
    pub fn problem(&self) -> &Problem {
        self.0.problem()
    }

    /// Solves the model.
    ///
    /// # Errors
    /// If it has no optimum, or the solver finds none.
    pub fn solve_with(&self, options: &Options) -> Result<Answer, Error> {
        self.0.solve(options)
    }
}
