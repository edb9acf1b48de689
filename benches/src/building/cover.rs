//! Set covering: each of 100,000 towns lists twenty random sites. The matrix is that list, turned round.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_arcs, random_numbers};

model! {
    pub Cover {
        set Towns: u32;
        set Sites: u32;
        set Near[Towns] in Sites;
        param rent[Sites];
        var open[Sites] >= 0;
        minimize total: sum(rent[s] * open[s] for s in Sites);
        constraint served[t in Towns]: sum(open[s] for s in Near[t]) >= 1;
    }
}

pub struct Towns {
    near: Vec<(u32, u32)>,
    rent: Vec<f64>,
}

impl Case for Towns {
    const NAME: &str = "cover";
    type Data = CoverData;
    type Model = Cover;

    fn generate(tenths: usize) -> Self {
        let (random, towns) = (&mut fastrand::Rng::with_seed(9), 10_000 * tenths);
        Self { near: random_arcs(random, towns as u32, 20), rent: random_numbers(random, towns) }
    }

    fn by_hand(&self) -> Columns {
        let (sites, entries) = (self.rent.len(), self.near.len());
        let (mut columns, mut next, mut end) = (Columns::with_capacity(sites, 0), vec![0; sites], 0);
        self.near.iter().for_each(|(_, site)| next[*site as usize] += 1);
        for place in &mut next {
            end += std::mem::replace(place, end);
            columns.starts.push(end);
        }
        (columns.rows, columns.values) = (vec![0; entries], vec![1.0; entries]);
        for &(town, site) in &self.near {
            columns.rows[next[site as usize] as usize] = town;
            next[site as usize] += 1;
        }
        (columns.costs, columns.lower, columns.upper) =
            (self.rent.clone(), vec![0.0; sites], vec![f64::INFINITY; sites]);
        columns.push_rows((0..sites).map(|_| (1.0, f64::INFINITY)));
        columns
    }

    fn data(&self) -> CoverData {
        let all = || (0..self.rent.len() as u32).collect();
        CoverData { towns: all(), sites: all(), near: self.near[..].into(), rent: Table::in_order(&self.rent) }
    }

    fn build(data: CoverData) -> Cover {
        Cover::new(data).expect("the data is valid")
    }

    fn problem(model: &Cover) -> &Problem {
        model.problem()
    }
}
