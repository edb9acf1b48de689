//! Indexed sets, sets in place, logic, steps and `let`s give what plain loops give, on seeded data.
//!
//! Each case is a model of its own, so that it is listed by columns wherever it can be.

use std::collections::BTreeMap;

use fastrand::Rng;
use lp_dsl::{Problem, Table};

use crate::support::{entries, row_names};

/// `nodes` are in no order. `after` has an order of its own for each node, and `parent` makes a forest.
struct World {
    nodes: Vec<i32>,
    few: Vec<i32>,
    arcs: Vec<(i32, i32)>,
    after: Vec<(i32, i32)>,
    parent: BTreeMap<i32, i32>,
    grade: BTreeMap<i32, f64>,
    n: i32,
    lead: i32,
}

impl World {
    fn new(random: &mut Rng) -> Self {
        let mut nodes: Vec<i32> = (0..7).filter(|_| random.u8(..5) > 0).collect();
        let mut pairs = |nodes: &[i32]| {
            let share = random.f64();
            let all = nodes.iter().flat_map(|i| nodes.iter().map(move |j| (*i, *j)));
            let mut pairs: Vec<_> = all.filter(|_| random.f64() < share).collect();
            random.shuffle(&mut pairs);
            pairs
        };
        let (arcs, after) = (pairs(&nodes), pairs(&nodes));
        random.shuffle(&mut nodes);
        let parent = (0..nodes.len()).map(|at| (nodes[at], nodes[random.usize(..=at)])).collect();
        random.shuffle(&mut nodes);
        let few = nodes.iter().rev().copied().filter(|_| random.bool()).collect();
        let grade = nodes.iter().map(|node| (*node, random.i32(-2..4).into())).collect();
        Self { nodes, few, arcs, after, parent, grade, n: random.i32(0..70), lead: random.i32(0..4) }
    }

    fn after(&self, i: i32) -> Vec<i32> {
        self.after.iter().filter(|pair| pair.0 == i).map(|pair| pair.1).collect()
    }

    fn heads(&self, i: i32) -> Vec<i32> {
        self.arcs.iter().filter(|arc| arc.0 == i).map(|arc| arc.1).collect()
    }
}

fn distinct(members: impl IntoIterator<Item = i32>) -> Vec<i32> {
    let mut kept = Vec::new();
    members.into_iter().for_each(|member| kept.extend((!kept.contains(&member)).then_some(member)));
    kept
}

/// A linear expression by column name. The constant has the empty name.
#[derive(Clone, Default)]
struct Sum(BTreeMap<String, f64>);

impl Sum {
    fn plus(mut self, factor: impl Into<f64> + Copy, other: &Sum) -> Self {
        other.0.iter().for_each(|(name, value)| *self.0.entry(name.clone()).or_default() += factor.into() * value);
        self
    }
}

impl FromIterator<Sum> for Sum {
    fn from_iter<I: IntoIterator<Item = Sum>>(parts: I) -> Self {
        parts.into_iter().fold(Sum::default(), |sum, part| sum.plus(1, &part))
    }
}

fn term(factor: impl Into<f64>, name: String) -> Sum {
    Sum([(name, factor.into())].into())
}

fn x(factor: impl Into<f64>, i: i32) -> Sum {
    term(factor, format!("x[{i}]"))
}

fn y(factor: impl Into<f64>, t: i32) -> Sum {
    term(factor, format!("y[{t}]"))
}

fn f(factor: impl Into<f64>, (i, j): (i32, i32)) -> Sum {
    term(factor, format!("f[{i},{j}]"))
}

/// The rows `c[…] <= 0`, in order.
type Rows = Vec<(String, Sum)>;

fn each(members: impl IntoIterator<Item = i32>, row: impl Fn(i32) -> Sum) -> Rows {
    members.into_iter().map(|member| (format!("c[{member}]"), row(member))).collect()
}

fn compare(problem: &Problem, rows: &Rows, seed: u64) {
    assert_eq!(row_names(problem), rows.iter().map(|row| row.0.clone()).collect::<Vec<_>>(), "seed {seed}");
    let mut expected = BTreeMap::new();
    for ((name, sum), upper) in rows.iter().zip(problem.row_upper()) {
        assert_eq!(-sum.0.get("").copied().unwrap_or_default(), *upper, "{name}, seed {seed}");
        let terms = sum.0.iter().filter(|(column, value)| !column.is_empty() && **value != 0.0);
        expected.extend(terms.map(|(column, value)| ((name.clone(), column.clone()), *value)));
    }
    assert_eq!(entries(problem), expected, "seed {seed}");
}

macro_rules! cases {
    ($($test:ident $(by $way:ident)? { $($declarations:tt)* } $naive:expr;)*) => {$(
        #[test]
        fn $test() {
            lp_dsl::model! {
                #[allow(unused)]
                Case {
                    set Nodes: i32;
                    set Few in Nodes;
                    set Arcs in (Nodes, Nodes);
                    set After[Nodes] in Nodes;
                    param parent[Nodes] in Nodes;
                    param grade[Nodes];
                    param n: i32;
                    param lead: i32;
                    set T = 1..=n;
                    var x[Nodes];
                    var y[T];
                    var f[Arcs];
                    $($declarations)*
                }
            }
            $(assert_eq!(<CaseData as lp_dsl::__private::Data>::schema().by_columns, stringify!($way) == "columns");)?
            let naive: fn(&World) -> Rows = $naive;
            let mut nonzeros = 0;
            for seed in 0..60 {
                let world = World::new(&mut Rng::with_seed(seed));
                let model = Case::new(CaseData {
                    n: world.n,
                    lead: world.lead,
                    nodes: world.nodes.clone().into(),
                    few: world.few.clone().into(),
                    arcs: world.arcs.clone().into(),
                    after: world.after.clone().into(),
                    parent: world.parent.clone().into(),
                    grade: Table::from(world.grade.clone()),
                });
                let model = model.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
                compare(model.problem(), &naive(&world), seed);
                assert_eq!(model.warnings(), [], "seed {seed}");
                nonzeros += model.problem().num_nonzeros();
            }
            assert!(nonzeros > 0);
        }
    )*};
}

cases! {
    a_sum_over_an_indexed_set { constraint c[i in Nodes]: sum(x[j] for j in After[i]) - 2 * x[i] <= 0; }
    |w| each(w.nodes.clone(), |i| w.after(i).into_iter().map(|j| x(1, j)).chain([x(-2, i)]).collect());

    rows_over_an_indexed_set { constraint c[i in Nodes, j in After[i]]: x[i] - 3 * x[j] <= 0; }
    |w| {
        let pairs = w.nodes.iter().flat_map(|i| w.after(*i).into_iter().map(move |j| (*i, j)));
        pairs.map(|(i, j)| (format!("c[{i},{j}]"), x(1, i).plus(1, &x(-3, j)))).collect()
    };

    an_indexed_set_seen_from_its_members { constraint c[j in Few]: sum(x[i] for i in Nodes if j in After[i]) <= 0; }
    |w| each(w.few.clone(), |j| w.after.iter().filter(|it| it.1 == j).map(|it| x(1, it.0)).collect());

    the_neighbours_of_a_node by columns {
        set Out[i in Few] = {j for (i, j) in Arcs};
        set Into[j in Nodes] = {i for i in Nodes if (i, j) in Arcs};
        set Ending[j in Nodes] = {a for a in Arcs if a.1 == j};
        constraint c[k in Few]: sum(f[k, j] for j in Out[k]) - 3 * sum(grade[i] * f[i, k] for i in Into[k])
            + sum(f[a] for a in Ending[k]) <= 0;
    }
    |w| each(w.few.clone(), |k| {
        let factor = |(i, j): (i32, i32)| {
            f64::from(i == k) - 3.0 * w.grade[&i] * f64::from(j == k) + f64::from(j == k)
        };
        w.arcs.iter().map(|arc| f(factor(*arc), *arc)).collect()
    });

    a_lag_that_data_gives by columns {
        param delay[i in Nodes]: i32 = i - lead;
        var z[Nodes, T];
        let arrives[i in Nodes, t in T] = if t - delay[i] in T { z[i, t - delay[i]] };
        constraint c[t in T]: sum(arrives[i, t] for i in Few) + (if t + lead - 1 in T { y[lead + t - 1] }) <= 0;
    }
    |w| each(1..=w.n, |t| {
        let inside = |t: i32| (1..=w.n).contains(&t).then_some(t);
        let arrivals = w.few.iter().filter_map(|i| Some(term(1, format!("z[{i},{}]", inside(t - i + w.lead)?))));
        arrivals.chain(inside(t + w.lead - 1).map(|t| y(1, t))).collect()
    });

    steps_that_data_gives by columns {
        constraint c[i in Few]: x[prev_cyclic(i, lead)] + (if next(i, lead) in Few { 2 * x[next(i, lead)] }) <= 0;
    }
    |w| each(w.few.clone(), |i| {
        let at = w.few.iter().position(|other| *other == i).unwrap() as i32;
        let before = x(1, w.few[(at - w.lead).rem_euclid(w.few.len() as i32) as usize]);
        w.few.get((at + w.lead) as usize).map(|j| x(2, *j)).into_iter().chain([before]).collect()
    });

    a_sum_of_data_that_the_columns_keep by columns {
        var z[Nodes, T];
        constraint c[t in T]: sum(sum(grade[j] for j in After[i]) * z[i, t] for i in Nodes if any(j > i for j in After[i])) <= 0;
    }
    |w| each(1..=w.n, |t| {
        let chosen = w.nodes.iter().filter(|i| w.after(**i).iter().any(|j| j > i));
        chosen.map(|i| term(w.after(*i).iter().map(|j| w.grade[j]).sum::<f64>(), format!("z[{i},{t}]"))).collect()
    });

    a_sum_of_data_that_the_columns_would_repeat by rows {
        var z[T, Nodes];
        constraint c[i in Nodes]: sum(sum(grade[j] for j in After[i]) * z[t, i] for t in T) <= 0;
    }
    |w| each(w.nodes.clone(), |i| {
        (1..=w.n).map(|t| term(w.after(i).iter().map(|j| w.grade[j]).sum::<f64>(), format!("z[{t},{i}]"))).collect()
    });

    an_indexed_set_of_an_indexed_set {
        constraint c[i in Few]: sum(x[k] for j in After[parent[i]], k in After[j] if k != i) <= len(After[i]);
    }
    |w| each(w.few.clone(), |i| {
        let far = w.after(w.parent[&i]).into_iter().flat_map(|j| w.after(j)).filter(|k| *k != i);
        far.map(|k| x(1, k)).chain([term(-(w.after(i).len() as f64), String::new())]).collect()
    });

    derived_indexed_sets_keep_their_order {
        set Two[i in Few] = {k for j in After[i], (j, k) in Arcs};
        set Mixed[i in Few] = (Two[i] | {i, parent[i]} | After[i]) - {j for (j, i) in Arcs};
        constraint c[i in Few]: sum((position(k) + 1) * x[k] for k in Mixed[i]) <= 0;
    }
    |w| each(w.few.clone(), |i| {
        let two = w.after(i).into_iter().flat_map(|j| w.heads(j));
        let all = distinct(two.chain([i, w.parent[&i]]).chain(w.after(i)));
        all.into_iter().filter(|j| !w.arcs.contains(&(*j, i))).zip(1..).map(|(k, place)| x(place, k)).collect()
    });

    a_reordered_join_keeps_the_written_order {
        set Back[i in Few] = {j for j in Nodes if (j, i) in Arcs} | {j for j in Nodes if i in After[j]};
        constraint c[i in Few]: sum((position(k) + 1) * x[k] for k in Back[i]) <= 0;
    }
    |w| each(w.few.clone(), |i| {
        let into = |pairs: &[(i32, i32)]| w.nodes.iter().copied().filter(|j| pairs.contains(&(*j, i))).collect::<Vec<_>>();
        distinct([into(&w.arcs), into(&w.after)].concat()).into_iter().zip(1..).map(|(k, place)| x(place, k)).collect()
    });

    a_difference_in_place { constraint c[i in Nodes]: sum(x[j] for j in Nodes - {i} - After[i]) <= 0; }
    |w| each(w.nodes.clone(), |i| w.nodes.iter().filter(|j| **j != i && !w.after(i).contains(j)).map(|j| x(1, *j)).collect());

    steps_along_a_difference { constraint c[i in Nodes]: sum(j * x[next_cyclic(j)] for j in Few - {i}) <= 0; }
    |w| each(w.nodes.clone(), |i| {
        let rest: Vec<i32> = w.few.iter().copied().filter(|j| *j != i).collect();
        (0..rest.len()).map(|at| x(rest[at], rest[(at + 1) % rest.len()])).collect()
    });

    a_set_in_place_has_no_repeats {
        constraint c[i in Nodes]: sum(x[k] for k in {k for (i, j) in Arcs, (j, k) in Arcs}) <= len({j for (i, j) in Arcs});
    }
    |w| each(w.nodes.clone(), |i| {
        let far = distinct(w.heads(i).into_iter().flat_map(|j| w.heads(j)));
        far.into_iter().map(|k| x(1, k)).chain([term(-(w.heads(i).len() as f64), String::new())]).collect()
    });

    a_set_in_place_keeps_its_guards {
        constraint c[t in T]:
            sum(if t > 1 && grade[i] != 0 { len({j for (i, j) in Arcs if j / grade[i] > position(prev(t)) - 9}) * x[i] } for (i, _) in Arcs) + y[t] <= 0;
    }
    |w| each(1..=w.n, |t| {
        let count = |i: i32| w.heads(i).iter().filter(|j| f64::from(**j) / w.grade[&i] > f64::from(t - 11)).count() as f64;
        w.arcs.iter().filter(|arc| t > 1 && w.grade[&arc.0] != 0.0).map(|arc| x(count(arc.0), arc.0)).chain([y(1, t)]).collect()
    });

    tests_of_sets_in_place {
        constraint c[i in Nodes]: sum(x[j] for j in Nodes if j in (After[i] | {parent[i]}) & {k for (k, i) in Arcs}) <= 0;
    }
    |w| each(w.nodes.clone(), |i| {
        let is_in = |j: &&i32| (w.after(i).contains(j) || w.parent[&i] == **j) && w.arcs.contains(&(**j, i));
        w.nodes.iter().filter(is_in).map(|j| x(1, *j)).collect()
    });

    the_order_of_an_indexed_set {
        constraint c[i in Nodes if len(After[i]) > 0]:
            x[first(After[i])] + 10 * x[last(After[i])]
            + sum(100 * (j + 1) * x[prev(j)] for j in After[i] if j != first(After[i]))
            + sum(1000 * (j + 1) * x[next_cyclic(j, lead)] for j in After[i]) <= 0;
    }
    |w| each(w.nodes.iter().copied().filter(|i| !w.after(*i).is_empty()), |i| {
        let all = w.after(i);
        let earlier = all.windows(2).map(|pair| x(100 * (pair[1] + 1), pair[0]));
        let later = (0..all.len()).map(|at| x(1000 * (all[at] + 1), all[(at + w.lead as usize) % all.len()]));
        [x(1, all[0]), x(10, all[all.len() - 1])].into_iter().chain(earlier).chain(later).collect()
    });

    tuple_parts {
        set Back = {p for p in Arcs if (p.1, p.0) in Arcs};
        constraint c[i in Nodes]:
            sum(f[p] for p in Arcs if p.1 == i) - sum(2 * f[p] + x[p.1] for p in Back if p.0 == i)
            + sum(4 * f[q] for p in Arcs, q in Arcs if p.0 == i && q != p && q.0 == p.1) <= 0;
    }
    |w| each(w.nodes.clone(), |i| {
        let leaving = || w.arcs.iter().copied().filter(move |p| p.0 == i);
        let back = leaving().filter(|p| w.arcs.contains(&(p.1, p.0))).map(|p| f(-2, p).plus(-1, &x(1, p.1)));
        let onward = leaving().flat_map(|p| w.arcs.iter().filter(move |q| **q != p && q.0 == p.1)).map(|q| f(4, *q));
        w.arcs.iter().filter(|p| p.1 == i).map(|p| f(1, *p)).chain(back).chain(onward).collect()
    });

    a_tuple_within_a_pattern {
        set Active in (Arcs, Few) = {(p, k) for p in Arcs, k in Few if p.0 < k};
        constraint c[k in Few]: sum(f[p] for (p, k) in Active) <= 0;
    }
    |w| each(w.few.clone(), |k| w.arcs.iter().filter(|p| p.0 < k).map(|p| f(1, *p)).collect());

    all_any_and_product {
        constraint c[i in Nodes if any(grade[j] > 0 for j in After[i]) || all(j == i || j in Few for (i, j) in Arcs)]:
            product(grade[j] + 3 for j in After[i]) * x[i] + sum(x[j] for j in Nodes if !any(j in After[k] for k in Few)) <= 0;
    }
    |w| {
        let is_row = |i: &i32| w.after(*i).iter().any(|j| w.grade[j] > 0.0) || w.heads(*i).iter().all(|j| j == i || w.few.contains(j));
        each(w.nodes.iter().copied().filter(is_row), |i| {
            let free = w.nodes.iter().filter(|j| !w.few.iter().any(|k| w.after(*k).contains(j)));
            free.map(|j| x(1, *j)).chain([x(w.after(i).iter().map(|j| w.grade[j] + 3.0).product::<f64>(), i)]).collect()
        })
    };

    stepped_ranges {
        set Some in T = (2..=n).step_by(lead + 1);
        constraint c[t in Some]: sum(y[s] for s in (t % 3 + 1..n).step_by(4) if s > t - 9) + sum(10 * y[s] for s in T if s in (1..=t).step_by(lead + 2)) <= 0;
    }
    |w| each((2..=w.n).step_by(w.lead as usize + 1), |t| {
        let strided = (t % 3 + 1..w.n).step_by(4).filter(|s| *s > t - 9).map(|s| y(1, s));
        strided.chain((1..=t).step_by(w.lead as usize + 2).map(|s| y(10, s))).collect()
    });

    several_steps {
        constraint c[t in T]: if t > 2 { y[prev(t, 2)] } + 10 * y[next_cyclic(t, lead)] + if prev(t, lead) in T { 100 * y[prev(t, lead)] } <= 0;
    }
    |w| each(1..=w.n, |t| {
        let guarded = [(t > 2).then(|| y(1, t - 2)), (t > w.lead).then(|| y(100, t - w.lead))];
        guarded.into_iter().flatten().chain([y(10, (t - 1 + w.lead) % w.n + 1)]).collect()
    });

    steps_along_a_range_in_place {
        constraint c[t in T]: sum(s * y[prev_cyclic(s, 2)] + if s != last((1..=t).step_by(3)) { position(s) * y[next(s)] } for s in (1..=t).step_by(3)) <= len(1..t);
    }
    |w| each(1..=w.n, |t| {
        let all: Vec<i32> = (1..=t).step_by(3).collect();
        let around = (0..all.len()).map(|at| y(all[at], all[(at + 2 * all.len() - 2) % all.len()]));
        around.chain((1..all.len()).map(|at| y(at as i32 - 1, all[at]))).chain([term(1 - t, String::new())]).collect()
    });

    functions_of_data { constraint c[t in T]: y[ceil(t / 2)] + floor(t / 4) * y[t] + round(sqrt(t)) * y[1] <= pow(2, lead); }
    |w| each(1..=w.n, |t| {
        [y(1, (t + 1) / 2), y(t / 4, t), y(f64::from(t).sqrt().round(), 1), term(-(1 << w.lead), String::new())].into_iter().collect()
    });

    windows { constraint c[t in T]: sum(y[s] for s in t - lead..=t if s in T) + sum(10 * y[s] for s in T if s > t) <= 0; }
    |w| each(1..=w.n, |t| (1.max(t - w.lead)..=t).map(|s| y(1, s)).chain((t + 1..=w.n).map(|s| y(10, s))).collect());

    a_filter_on_both_indices { constraint c[i in Few]: sum(x[j] for j in Nodes if grade[j] + i > 3) <= 0; }
    |w| each(w.few.clone(), |i| w.nodes.iter().filter(|j| w.grade[j] + f64::from(i) > 3.0).map(|j| x(1, *j)).collect());

    lets_in_place {
        let enters[i in Nodes] = sum(grade[j] * f[j, i] for (j, i) in Arcs) + grade[i];
        let net[i in Nodes] = enters[i] - sum(f[i, j] for (i, j) in Arcs);
        constraint c[i in Few]: 2 * net[i] - net[parent[i]] + sum(enters[j] for j in After[i]) <= 0;
    }
    |w| {
        let enters = |i: i32| -> Sum {
            w.arcs.iter().filter(|p| p.1 == i).map(|p| f(w.grade[&p.0], *p)).chain([term(w.grade[&i], String::new())]).collect()
        };
        let net = |i: i32| w.heads(i).into_iter().map(|j| f(-1, (i, j))).chain([enters(i)]).collect::<Sum>();
        each(w.few.clone(), |i| w.after(i).into_iter().map(enters).collect::<Sum>().plus(2, &net(i)).plus(-1, &net(w.parent[&i])))
    };

    a_lag_of_a_let {
        let change[t in T if t > 1] = y[t] - y[t - 1];
        constraint c[t in T if t > 2]: change[t] - 3 * change[t - 1] <= 0;
    }
    |w| each(3..=w.n, |t| [y(1, t), y(-4, t - 1), y(3, t - 2)].into_iter().collect());

    a_let_that_adds_up_its_terms {
        let spent[i in Nodes] = sum(j * x[i] for j in After[i]);
        constraint c[t in T]: sum(spent[i] for i in Few) + y[t] <= 0;
    }
    |w| each(1..=w.n, |t| w.few.iter().map(|i| x(w.after(*i).iter().sum::<i32>(), *i)).chain([y(1, t)]).collect());

    a_running_total {
        let total[t in T] = y[t] - t + if t > 1 { total[t - 1] };
        let later[t in T] = 2 * total[t] + if t < n { later[t + 1] };
        constraint c[t in T]: later[t] - if t > lead { total[t - lead] } <= 0;
    }
    |w| {
        let total = |t: i32| (1..=t).flat_map(|s| [y(1, s), term(-s, String::new())]).collect::<Sum>();
        let totals: Vec<Sum> = (0..=w.n).map(total).collect();
        each(1..=w.n, |t| {
            (t..=w.n).fold(Sum::default(), |sum, s| sum.plus(2, &totals[s as usize])).plus(-1, &totals[0.max(t - w.lead) as usize])
        })
    };

    running_totals_that_share_their_columns_with_other_terms {
        let so_far[t in T] = t * y[t] + if t > 1 { so_far[t - 1] };
        let to_come[t in T] = y[t] + if t < n { to_come[t + 1] };
        constraint c[t in T]: (t % 3) * so_far[t] - to_come[t] + y[n + 1 - t] - if t > 20 { so_far[t - 20] } <= 0;
        constraint d[t in T]: to_come[t] - so_far[n + 1 - t] <= 0;
        constraint e: sum(y[t] for t in T) <= 0;
    }
    |w| {
        let so_far = |t: i32| (1..=t).map(|s| y(s, s)).collect::<Sum>();
        let to_come = |t: i32| (t..=w.n).map(|s| y(1, s)).collect::<Sum>();
        let c = each(1..=w.n, |t| y(1, w.n + 1 - t).plus(t % 3, &so_far(t)).plus(-1, &to_come(t)).plus(-1, &so_far(t - 20)));
        let d = (1..=w.n).map(|t| (format!("d[{t}]"), to_come(t).plus(-1, &so_far(w.n + 1 - t))));
        c.into_iter().chain(d).chain([("e".to_owned(), to_come(1))]).collect()
    };

    a_moving_sum_and_a_fibonacci_sum {
        let moving[t in T] = y[t] + if t > 1 { moving[t - 1] } - if t > 3 { y[t - 3] };
        let grown[t in T] = moving[t] + if t > 2 { grown[t - 1] + grown[t - 2] };
        constraint c[t in T]: grown[t] <= 0;
    }
    |w| {
        let mut grown = vec![Sum::default()];
        for t in 1..=w.n {
            let moving: Sum = (1.max(t - 2)..=t).map(|s| y(1, s)).collect();
            grown.push(if t > 2 { moving.plus(1, &grown[t as usize - 1]).plus(1, &grown[t as usize - 2]) } else { moving });
        }
        each(1..=w.n, |t| grown[t as usize].clone())
    };

    recursion_through_a_forest {
        param depth[i in Nodes] = if parent[i] != i { depth[parent[i]] + 1 };
        param top[i in Nodes] in Nodes = if parent[i] == i { i } else { top[parent[i]] };
        let below[i in Nodes] = x[i] + sum(2 * below[j] for j in Nodes if parent[j] == i && j != i);
        constraint c[i in Nodes]: below[i] + 1000 * x[top[i]] <= depth[i];
    }
    |w| {
        let path = |i: i32| std::iter::successors(Some(i), |j| Some(w.parent[j]).filter(|up| up != j)).collect::<Vec<_>>();
        each(w.nodes.clone(), |i| {
            let below = w.nodes.iter().filter_map(|j| Some(x(1 << path(*j).iter().position(|up| *up == i)?, *j)));
            below.chain([x(1000, *path(i).last().unwrap()), term(1 - path(i).len() as i32, String::new())]).collect()
        })
    };

    declarations_that_use_each_other {
        param even[t in T] = if t < n { odd[t + 1] + 1 };
        param odd[t in T] = if t < n { even[t + 1] + 2 };
        let open[i in Few, t in T] = x[i] + if t > 1 { close[i, t - 1] };
        let close[i in Few, t in T] = open[i, t] - y[t];
        constraint c[t in T]: sum(close[i, t] for i in Few) <= even[t];
    }
    |w| each(1..=w.n, |t| {
        let close = |i: &i32| (1..=t).map(|s| y(-1, s)).chain([x(t, *i)]).collect::<Sum>();
        let even = (w.n - t) / 2 * 3 + (w.n - t) % 2;
        w.few.iter().map(close).chain([term(-even, String::new())]).collect()
    });
}
