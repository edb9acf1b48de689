//! IJKLM: for each of 100,000 members of I, one row over the join of three sparse sets of triples.

use lp_dsl::{Problem, model};

use crate::Case;
use crate::columns::Columns;

const SIDE: u32 = 20;

model! {
    pub Join {
        set I: u32;
        set J: u32;
        set K: u32;
        set L: u32;
        set M: u32;
        set IJK in (I, J, K);
        set JKL in (J, K, L);
        set KLM in (K, L, M);
        var x[(i, j, k) in IJK, (j, k, l) in JKL, (k, l, m) in KLM] >= 0;
        constraint row[i in I]: sum(x[i, j, k, l, m] for (i, j, k) in IJK, (j, k, l) in JKL, (k, l, m) in KLM) >= 0;
    }
}

type Triple = (u32, u32, u32);

pub struct Triples {
    rows: u32,
    ijk: Vec<Triple>,
    jkl: Vec<Triple>,
    klm: Vec<Triple>,
}

impl Triples {
    /// Calls `visit` with the `i` of each tuple of the join.
    fn join(&self, mut visit: impl FnMut(usize)) {
        let pair = |a: u32, b: u32| (a * SIDE + b) as usize;
        let [ls, ms] = [&self.jkl, &self.klm].map(|triples| {
            let mut thirds = vec![Vec::new(); pair(SIDE, 0)];
            triples.iter().for_each(|&(a, b, c)| thirds[pair(a, b)].push(c));
            thirds
        });
        for &(i, j, k) in &self.ijk {
            for &l in &ls[pair(j, k)] {
                for _ in &ms[pair(k, l)] {
                    visit(i as usize);
                }
            }
        }
    }
}

impl Case for Triples {
    const NAME: &str = "ijklm";
    type Data = JoinData;
    type Model = Join;

    fn generate(tenths: usize) -> Self {
        let (mut random, rows) = (fastrand::Rng::with_seed(4), 10_000 * tenths as u32);
        let [jkl, klm, ijk] = [SIDE, SIDE, rows].map(|first| {
            let all = (0..first * SIDE * SIDE).map(|at| (at / SIDE / SIDE, at / SIDE % SIDE, at % SIDE));
            all.filter(|_| random.f64() < 0.05).collect()
        });
        Self { rows, ijk, jkl, klm }
    }

    fn by_hand(&self) -> Columns {
        let mut columns = Columns::with_capacity(self.ijk.len(), self.ijk.len());
        self.join(|i| columns.push(0.0, f64::INFINITY, [(i, 1.0)]));
        columns.push_rows((0..self.rows).map(|_| (0.0, f64::INFINITY)));
        columns
    }

    fn data(&self) -> JoinData {
        let [j, k, l, m] = [SIDE; 4].map(|size| (0..size).into());
        let [ijk, jkl, klm] = [&self.ijk, &self.jkl, &self.klm].map(|triples| triples[..].into());
        JoinData { i: (0..self.rows).into(), j, k, l, m, ijk, jkl, klm }
    }

    fn build(data: JoinData) -> Join {
        Join::new(data).expect("the data is valid")
    }

    fn problem(model: &Join) -> &Problem {
        model.problem()
    }

    #[cfg(feature = "peers")]
    fn good_lp(&self) -> Option<crate::peers::GoodLp> {
        use good_lp::{Expression, ProblemVariables, variable};
        let (mut variables, mut rows) = (ProblemVariables::new(), vec![Expression::default(); self.rows as usize]);
        self.join(|i| rows[i].add_mul(1, variables.add(variable().min(0))));
        Some((variables, Expression::default(), rows.into_iter().map(|row| row.geq(0)).collect()))
    }
}
