//! Planned comprehensions give what naive nested loops give, on random data with empty sets among it.

use std::collections::BTreeMap;

use fastrand::Rng;
use lp_dsl::{Table, model};

use crate::support::{column_names, entries};

model! {
    Planned {
        set I: i32;
        set J: i32;
        set Few in I;
        set IJ in (I, J);
        set II in (I, I);
        set JJI in (J, J, I);
        param n: usize;
        set T = 1..=n;
        param w[I, J] default 0;
        param v[I] default 0;
        param grade[I];
        param owner[J] in I;
        param due[J];

        var x[I, J];
        var y[T];
        var u[(i, j) in IJ, (j, k, m) in JJI if grade[m] > 0];
        var z[i in I, j in J if (i, j) in IJ];
        var q[j in J, i in I if w[i, j] > 0];

        constraint pattern[j in J]: sum(x[i, j] for (i, j) in IJ) <= 0;
        constraint equality[k in J]: sum(2 * x[i, j] for i in Few, j in J if j == k && grade[i] != 1) <= 0;
        constraint membership[i in I]: sum(x[i, j] for j in J if (i, j) in IJ || i in Few) + sum(x[m, j] for m in I, j in J if (i, m) in II && (m, j) in IJ) <= 0;
        constraint weighted[i in I]: sum(w[i, j] * x[i, j] - v[i] * w[i, j] * x[i, j] / 2 + x[i, j] for j in J) <= 0;
        constraint weights: sum(v[i] * w[i, j] * x[i, j] for j in J, i in Few) <= 0;
        constraint joined[i in I]: sum(u[i, j, k, m] for (i, j) in IJ, (j, k, m) in JJI if grade[m] > 0) <= 0;
        constraint last[m in I]: sum(u[i, j, k, m] for (i, j) in IJ, (j, k, m) in JJI if grade[m] > 0 && j != k) <= 0;
        constraint diagonal: sum(x[i, j] for (j, j, i) in JJI) + sum(x[i, j] for (i, i) in II, j in J) <= 0;
        constraint owned[i in I]: sum(x[i, j] for j in J if owner[j] == i) <= 0;
        constraint alike[m in I]: sum(x[i, j] for i in I, j in J if grade[i] == grade[m] && j == i + 1) <= 0;
        constraint timely[t in T]: sum(x[owner[j], j] for j in J if due[j] == t) + sum(y[s] for s in T if s + 1 == t) <= 0;
        constraint window[t in T]: sum(y[s] for s in T if t - s < 2 && s <= t + 1) + sum(y[s] * s for s in 1..t) <= 0;
        constraint guarded[i in I]: sum(if (i, j) in IJ { z[i, j] } else { 0 } for j in J) + sum(q[j, i] for j in J if w[i, j] > 0) <= 0;
        constraint invariant[i in I]: sum(sum(w[m, k] for m in I, k in J) * max(grade[m] for m in I) * x[i, j] for j in J) <= 0;
        constraint shifted[i in I]: sum(x[m, j] for m in I, j in J if (m - 1, j) in IJ && (i, m) in II) <= 0;
    }
}

// These constraints are simple enough to be listed column by column.
model! {
    Turned {
        set I: i32;
        set J: i32;
        set Few in I;
        set IJ in (I, J);
        param w[I, J] default 0;
        param owner[J] in I;

        var x[I, J];
        var y[I];
        var z[IJ];

        constraint late[j in J]: sum(x[i, j] for i in Few) + 3 * x[owner[j], j] <= sum(z[i, j] for (i, j) in IJ) + sum(w[i, j] * y[i] for i in I);
        constraint early[i in I if i - 1 in I]: y[i - 1] - y[i] / 2 + sum(w[i, j] * x[i, j] for j in J) >= (if i in Few { y[i] } else { 1 });
        constraint every[j in J, k in J]: sum(y[i] for i in I) == 2 * sum(y[i] * (j - k) for i in I);
        constraint pairs[(i, j) in IJ]: z[i, j] - x[i, j] + y[i] <= 0;
    }
}

fn some<T>(random: &mut Rng, all: impl IntoIterator<Item = T>) -> Vec<T> {
    let density = [0.0, 0.2, 0.5, 0.9, 1.0][random.usize(..5)];
    let mut kept: Vec<T> = all.into_iter().filter(|_| random.f64() < density).collect();
    if random.bool() {
        random.shuffle(&mut kept);
    }
    kept
}

fn pairs<A: Copy, B: Copy>(first: &[A], second: &[B]) -> Vec<(A, B)> {
    first.iter().flat_map(|a| second.iter().map(|b| (*a, *b))).collect()
}

#[test]
fn planned_loops_match_naive_ones() {
    let mut nonzeros = 0;
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        // A few wide sets make the look-ups hashed instead of gridded.
        let width = if seed % 100 == 99 { 19 } else { 5 };
        let is = some(random, -1..width);
        let js = if is.is_empty() { Vec::new() } else { some(random, 0..width) };
        let (few, ij, ii) = (some(random, is.clone()), some(random, pairs(&is, &js)), some(random, pairs(&is, &is)));
        let mut jji: Vec<_> =
            some(random, pairs(&pairs(&js, &js), &is)).into_iter().map(|((j, k), i)| (j, k, i)).collect();
        jji.truncate(60);
        let n = random.i32(0..6);
        let weights: BTreeMap<_, _> =
            some(random, pairs(&is, &js)).into_iter().map(|key| (key, random.i32(-1..3))).collect();
        let values: BTreeMap<_, _> = some(random, is.clone()).into_iter().map(|i| (i, random.i32(0..4))).collect();
        let grade: BTreeMap<_, _> = is.iter().map(|i| (*i, random.i32(0..3))).collect();
        let owner: BTreeMap<_, _> = js.iter().map(|j| (*j, is[random.usize(..is.len())])).collect();
        let due: BTreeMap<_, _> = js.iter().map(|j| (*j, f64::from(random.i32(0..12)) / 2.0)).collect();
        let model = Planned::new(PlannedData {
            i: is.clone().into(),
            j: js.clone().into(),
            few: few.clone().into(),
            ij: ij.clone().into(),
            ii: ii.clone().into(),
            jji: jji.clone().into(),
            n: n as usize,
            w: weights.clone().into(),
            v: values.clone().into(),
            grade: grade.clone().into(),
            owner: Table::from(owner.clone()),
            due: due.clone().into(),
        })
        .unwrap_or_else(|error| panic!("seed {seed}: {error}"));

        let w = |i: i32, j: i32| f64::from(*weights.get(&(i, j)).unwrap_or(&0));
        let v = |i: i32| f64::from(*values.get(&i).unwrap_or(&0));
        let mut expected = BTreeMap::new();
        let mut add = |when: bool, row: String, column: &str, value: f64| {
            *expected.entry((row, column.to_owned())).or_insert(0.0) += if when { value } else { 0.0 };
        };
        let total: f64 = weights.values().map(|weight| f64::from(*weight)).sum();
        let mut columns = Vec::new();
        for (i, j) in pairs(&is, &js) {
            let x = &format!("x[{i},{j}]");
            columns.push(x.clone());
            let linked = ij.contains(&(i, j));
            add(linked, format!("pattern[{j}]"), x, 1.0);
            add(few.contains(&i) && grade[&i] != 1, format!("equality[{j}]"), x, 2.0);
            add(linked || few.contains(&i), format!("membership[{i}]"), x, 1.0);
            add(true, format!("weighted[{i}]"), x, w(i, j) - v(i) * w(i, j) / 2.0 + 1.0);
            add(few.contains(&i), "weights".into(), x, v(i) * w(i, j));
            add(jji.contains(&(j, j, i)), "diagonal".into(), x, 1.0);
            add(ii.contains(&(i, i)), "diagonal".into(), x, 1.0);
            add(owner[&j] == i, format!("owned[{i}]"), x, 1.0);
            add(linked, format!("guarded[{i}]"), &format!("z[{i},{j}]"), 1.0);
            add(w(i, j) > 0.0, format!("guarded[{i}]"), &format!("q[{j},{i}]"), 1.0);
            add(true, format!("invariant[{i}]"), x, total * f64::from(*grade.values().max().unwrap()));
            for &m in &is {
                add(linked && ii.contains(&(m, i)), format!("membership[{m}]"), x, 1.0);
                add(grade[&i] == grade[&m] && j == i + 1, format!("alike[{m}]"), x, 1.0);
                add(ij.contains(&(i - 1, j)) && ii.contains(&(m, i)), format!("shifted[{m}]"), x, 1.0);
            }
            (1..=n).for_each(|t| add(owner[&j] == i && due[&j] == f64::from(t), format!("timely[{t}]"), x, 1.0));
        }
        for t in 1..=n {
            columns.push(format!("y[{t}]"));
            for s in 1..=n {
                let y = &format!("y[{s}]");
                add(s + 1 == t, format!("timely[{t}]"), y, 1.0);
                add(t - s < 2 && s <= t + 1, format!("window[{t}]"), y, 1.0);
                add(s < t, format!("window[{t}]"), y, s.into());
            }
        }
        for ((i, j), (_, k, m)) in
            pairs(&ij, &jji).into_iter().filter(|((_, j), (other, _, m))| j == other && grade[m] > 0)
        {
            let u = &format!("u[{i},{j},{k},{m}]");
            columns.push(u.clone());
            add(true, format!("joined[{i}]"), u, 1.0);
            add(j != k, format!("last[{m}]"), u, 1.0);
        }
        columns
            .extend(pairs(&is, &js).into_iter().filter(|pair| ij.contains(pair)).map(|(i, j)| format!("z[{i},{j}]")));
        columns
            .extend(pairs(&js, &is).into_iter().filter(|(j, i)| w(*i, *j) > 0.0).map(|(j, i)| format!("q[{j},{i}]")));
        expected.retain(|_, value| *value != 0.0);

        assert_eq!(column_names(model.problem()), columns, "seed {seed}");
        assert_eq!(entries(model.problem()), expected, "seed {seed}");
        nonzeros += expected.len();
    }
    assert!(nonzeros > 20_000, "only {nonzeros} entries were compared");
}

#[test]
fn a_matrix_listed_by_columns_matches_naive_loops() {
    use lp_dsl::__private::Data;
    assert!(TurnedData::schema().by_columns && !PlannedData::schema().by_columns);
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let is = some(random, -1..7);
        let js = if is.is_empty() { Vec::new() } else { some(random, 0..7) };
        let (few, ij) = (some(random, is.clone()), some(random, pairs(&is, &js)));
        let weights: BTreeMap<_, _> =
            some(random, pairs(&is, &js)).into_iter().map(|key| (key, random.i32(-1..3))).collect();
        let owner: BTreeMap<_, _> = js.iter().map(|j| (*j, is[random.usize(..is.len())])).collect();
        let (i, j, w) = (is.clone().into(), js.clone().into(), weights.clone().into());
        let model = Turned::new(TurnedData {
            i,
            j,
            few: few.clone().into(),
            ij: ij.clone().into(),
            w,
            owner: owner.clone().into(),
        });

        let mut expected = BTreeMap::new();
        let mut add = |when: bool, row: String, column: String, value: f64| {
            *expected.entry((row, column)).or_insert(0.0) += if when { value } else { 0.0 };
        };
        for &i in &is {
            let (has_row, is_few, y) = (is.contains(&(i - 1)), few.contains(&i), || format!("y[{i}]"));
            add(has_row, format!("early[{i}]"), format!("y[{}]", i - 1), 1.0);
            add(has_row, format!("early[{i}]"), y(), if is_few { -1.5 } else { -0.5 });
            pairs(&js, &js)
                .iter()
                .for_each(|(j, k)| add(true, format!("every[{j},{k}]"), y(), f64::from(1 - 2 * (j - k))));
            for &j in &js {
                let (w, linked) = (f64::from(*weights.get(&(i, j)).unwrap_or(&0)), ij.contains(&(i, j)));
                let [x, z] = ["x", "z"].map(|name| move || format!("{name}[{i},{j}]"));
                add(is_few, format!("late[{j}]"), x(), 1.0);
                add(owner[&j] == i, format!("late[{j}]"), x(), 3.0);
                add(linked, format!("late[{j}]"), z(), -1.0);
                add(true, format!("late[{j}]"), y(), -w);
                add(has_row, format!("early[{i}]"), x(), w);
                [(z(), 1.0), (x(), -1.0), (y(), 1.0)]
                    .into_iter()
                    .for_each(|(column, value)| add(linked, format!("pairs[{i},{j}]"), column, value));
            }
        }
        expected.retain(|_, value| *value != 0.0);
        assert_eq!(entries(model.unwrap().problem()), expected, "seed {seed}");
    }
}

/// None of these could finish if it scanned the product of its sets.
#[test]
fn sparse_models_over_huge_products_are_built() {
    model! {
        Wide {
            param n: usize;
            set Nodes = 0..n;
            set Arcs in (Nodes, Nodes);
            param weight[Nodes, Nodes] default 0;
            param parent[i in Nodes] = i % 1000;
            var x[Nodes];
            var flow[i in Nodes, j in Nodes if (i, j) in Arcs];
            let total = sum(x[i] - x[i] for i in Nodes);
            constraint selects[k in Nodes]: sum(flow[i, j] for (i, j) in Arcs if j == k) + total <= 1;
            constraint tests[j in Nodes]: sum(flow[i, j] for i in Nodes if (i, j) in Arcs) <= sum(parent[i] for i in Nodes);
            constraint weighs[i in Nodes]: sum(weight[i, j] * x[j] for j in Nodes) <= 1;
            constraint groups[i in Nodes]: sum(x[j] for j in Nodes if parent[j] == i) <= 1;
            constraint windows[i in Nodes]: sum(x[j] for j in Nodes if i - 1 <= j <= i) <= 1;
        }
    }
    let n = 100_000;
    let ring = || (0..n).map(|i| (i, (i * 7 + 1) % n));
    let data = WideData { n, arcs: ring().collect(), weight: ring().map(|arc| (arc, 2.0)).collect() };
    assert_eq!(Wide::new(data).unwrap().problem().num_nonzeros(), 6 * n - 1);
}

#[test]
fn a_let_is_evaluated_once_however_often_it_is_used() {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    fn counted(value: f64) -> f64 {
        CALLS.fetch_add(1, Ordering::Relaxed);
        value
    }
    model! {
        Shared {
            set Things = 1..=10;
            var x[Things];
            let total = sum(counted(i) * x[i] for i in Things);
            let twice = total + total;
            constraint each[i in Things]: x[i] <= twice + total;
        }
    }
    assert_eq!(Shared::new().problem().num_nonzeros(), 100);
    assert_eq!(CALLS.load(Ordering::Relaxed), 10);
}
