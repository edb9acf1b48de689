//! The models by name, for programs that choose one at run time.

use std::path::Path;

use lp_dsl::{Account, Answer, Error, Integer, Options, Problem};

/// A model of the gallery.
pub struct Entry {
    name: &'static str,
    file: &'static str,
    build: fn(Option<&Path>) -> Result<Instance, Error>,
    write_sample: fn(&Path) -> Result<(), Error>,
}

/// A model of the gallery, built from its data.
pub struct Instance {
    model: Box<dyn AnyModel>,
    account: Option<Account>,
}

trait AnyModel {
    fn problem(&self) -> &Problem;
    fn declared_size(&self) -> (usize, usize);
    fn solve(&self, options: &Options, is_relaxed: bool) -> Result<Answer<Integer>, Error>;
}

/// Solves a linear model, an integer one, or one that has a function for it.
macro_rules! solve {
    ($model:ident, $options:ident, $is_relaxed:ident) => {{
        let _ = $is_relaxed;
        Ok($model.solve_with($options)?.cast())
    }};
    ($model:ident, $options:ident, $is_relaxed:ident, integer) => {
        Ok(if $is_relaxed {
            $model.solve_relaxation_with($options)?.cast()
        } else {
            $model.solve_with($options)?.cast()
        })
    };
    ($model:ident, $options:ident, $is_relaxed:ident, patterns) => {
        crate::cutting_stock::solve_over_all_patterns($model, $options, $is_relaxed)
    };
}

macro_rules! entries {
    ($($name:literal: $module:ident :: $model:ident($data:ident) $($kind:ident)?,)*) => {
        $(impl AnyModel for crate::$module::$model {
            fn problem(&self) -> &Problem {
                self.problem()
            }

            fn declared_size(&self) -> (usize, usize) {
                self.__declared_size()
            }

            fn solve(&self, options: &Options, is_relaxed: bool) -> Result<Answer<Integer>, Error> {
                solve!(self, options, is_relaxed $(, $kind)?)
            }
        })*

        static GALLERY: &[Entry] = &[$(Entry {
            name: $name,
            file: include_str!(concat!(stringify!($module), ".rs")),
            build: |path| {
                let (data, account) = path.map(crate::$module::$data::read_with_account).transpose()?.unzip();
                let model = crate::$module::$model::new(data.unwrap_or_else(crate::$module::sample))?;
                Ok(Instance { model: Box::new(model), account })
            },
            write_sample: |path| crate::$module::sample().write(path),
        }),*];
    };
}

entries! {
    "diet": diet::Diet(DietData),
    "transportation": transportation::Transport(TransportData),
    "lot-sizing": lot_sizing::LotSizing(LotSizingData),
    "lot-sizing-setups": lot_sizing_setups::LotSizingSetups(LotSizingSetupsData) integer,
    "facility-location": facility_location::FacilityLocation(FacilityLocationData) integer,
    "max-flow": max_flow::MaxFlow(MaxFlowData),
    "paint": paint::Paint(PaintData),
    "blending": blending::Blending(BlendingData),
    "line-fit": line_fit::LineFit(LineFitData),
    "best-ratio": best_ratio::BestRatio(BestRatioData),
    "factory": factory::Factory(FactoryData),
    "two-products": two_products::TwoProducts(TwoProductsData),
    "cutting-stock": cutting_stock::CuttingStock(CuttingStockData) patterns,
    "farmer": farmer::Farmer(FarmerData),
    "min-cost-flow": min_cost_flow::MinCostFlow(MinCostFlowData),
    "multicommodity-flow": multicommodity_flow::MulticommodityFlow(MulticommodityFlowData),
    "energy-system": energy_system::EnergySystem(EnergySystemData),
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
        (self.build)(None)
    }

    /// Builds it from a folder of CSV files, a workbook or a JSON file.
    ///
    /// # Errors
    /// If the data cannot be read, or does not fit the model.
    pub fn build_from(&self, path: impl AsRef<Path>) -> Result<Instance, Error> {
        (self.build)(Some(path.as_ref()))
    }

    /// Saves its sample data, as a template for other data.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn write_sample(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        (self.write_sample)(path.as_ref())
    }
}

impl Instance {
    /// What was read and what was not, if its data is from files.
    pub fn account(&self) -> Option<&Account> {
        self.account.as_ref()
    }

    /// The model as the solver sees it.
    pub fn problem(&self) -> &Problem {
        self.model.problem()
    }

    /// The numbers of the rows and columns that the model declares. Those that the compiler added come after them.
    #[doc(hidden)]
    pub fn declared_size(&self) -> (usize, usize) {
        self.model.declared_size()
    }

    /// Solves the model. [`Answer::as_linear`] has the duals of a linear one.
    ///
    /// # Errors
    /// If it has no optimum, or the solver finds none.
    pub fn solve_with(&self, options: &Options) -> Result<Answer<Integer>, Error> {
        self.model.solve(options, false)
    }

    /// Solves the model with any integers free to take any value.
    ///
    /// # Errors
    /// As for [`Self::solve_with`].
    pub fn solve_relaxation_with(&self, options: &Options) -> Result<Answer<Integer>, Error> {
        self.model.solve(options, true)
    }
}
