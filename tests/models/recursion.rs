//! Recursive parameters and `let`s: long chains, circles and values.

use lp_dsl::{Table, model};

use crate::support::{assert_error, assert_near};

#[test]
fn chains_of_a_million_members_need_no_stack_in_either_direction() -> Result<(), lp_dsl::Error> {
    model! {
        Chains {
            param n: usize;
            set Steps = 1..=n;
            param left[t in Steps] = if t < n { left[t + 1] + 1 };
            var x[Steps] >= 0;
            let total[t in Steps] = x[t] + if t > 1 { total[t - 1] };
            let rest[t in Steps] = x[t] + if t < n { rest[t + 1] };
            minimize area: sum(total[t] for t in Steps);
            constraint all: total[n] + rest[1] >= left[1];
        }
    }
    let n = 1_000_000;
    let build = std::thread::Builder::new().stack_size(256 * 1024).spawn(move || Chains::new(ChainsData { n }));
    let model = build.unwrap().join().unwrap()?;
    let problem = model.problem();
    assert_eq!((problem.num_nonzeros(), problem.row_lower()), (n, &[n as f64 - 1.0][..]));
    assert!(problem.matrix().iter().all(|(value, _)| *value == 2.0));
    assert!(problem.costs().iter().zip(0..).all(|(cost, t)| *cost == (n - t) as f64));
    Ok(())
}

#[test]
fn terms_that_cancel_or_repeat_do_not_count_towards_the_size() -> Result<(), lp_dsl::Error> {
    model! {
        Moving {
            set Steps = 1..=30_000;
            var x[Steps];
            var y;
            let total[t in Steps] = x[t] + if t > 1 { total[t - 1] };
            let moving[t in Steps] = x[t] + y + if t > 1 { moving[t - 1] } - if t > 3 { x[t - 3] };
            constraint change[t in Steps if t > 1]: total[t] - total[t - 1] <= 1;
            constraint window[t in Steps]: moving[t] <= 1;
        }
    }
    // Written out, either `let` has 450 million terms.
    let model = Moving::with_size_limit(2_000_000)?;
    assert_eq!(model.problem().num_nonzeros(), 29_999 + 4 * 30_000 - 3);
    Ok(())
}

model! {
    Forest {
        set Nodes;
        param parent[Nodes] in Nodes;
        param is_top[Nodes]: bool, default false;
        param depth[n in Nodes]: usize <= 20 = if !is_top[n] { depth[parent[n]] + 1 };
        var x[n in Nodes] >= depth[n];
        let above[n in Nodes] = x[n] + if !is_top[n] { above[parent[n]] };
        minimize total: sum(above[n] for n in Nodes);
    }
}

fn forest(parents: &[usize]) -> Result<Forest, lp_dsl::Error> {
    let name = |node: usize| format!("n{node}");
    Forest::new(ForestData {
        nodes: (0..parents.len()).map(name).collect(),
        parent: Table::in_order(parents.iter().copied().map(name)),
        is_top: [(name(parents.len() - 1), true)].into(),
    })
}

#[test]
fn a_recursive_let_has_its_values_in_the_solution() -> Result<(), lp_dsl::Error> {
    let plan = forest(&[2, 3, 1, 3])?.solve()?;
    assert_eq!(plan.above.values(), [6.0, 1.0, 3.0, 0.0]);
    assert_near(plan.total, 10.0);
    Ok(())
}

#[test]
fn a_circle_is_an_error_that_lists_its_members_and_no_others() {
    let circle = "parameter `depth`: its members are defined in a circle: `depth[n1]` needs `depth[n3]`, which needs \
                  `depth[n2]`, which needs `depth[n1]`\n";
    assert_error(forest(&[1, 3, 1, 2, 4]), &[circle]);
    assert_error(forest(&[0, 1]), &["`depth[n0]` is defined in terms of itself"]);
    let ring: Vec<usize> = (0..=100).map(|node| (node + 1) % 100).collect();
    assert_error(forest(&ring), &["`depth[n11]`, and so on through 88 more members back to `depth[n0]`"]);
    assert_error(forest(&(1..=22).chain([22]).collect::<Vec<_>>()), &["`depth[n0]` is 22, but must be <= 20"]);
}

#[test]
fn a_circle_of_lets_is_named_too() {
    model! {
        Ring {
            set Hours: u8;
            var x[Hours];
            let open[h in Hours] = close[prev_cyclic(h)];
            let close[h in Hours] = open[h] + x[h];
        }
    }
    assert_error(Ring::new(RingData { hours: [7_u8].into() }), &["`open[7]` needs `close[7]`, which needs `open[7]`"]);
}

#[test]
fn a_member_that_a_value_chooses_is_the_only_one_that_is_needed() -> Result<(), lp_dsl::Error> {
    model! {
        Choice {
            set Steps = 1..=3;
            param rising[t in Steps] >= if t > 1 { rising[t - 1] };
            param a[t in Steps] = if t == 3 { rising[3] } else if a[3] > 0 { a[t + 1] + 1 } else { a[1] };
            var x >= a[1];
            minimize least: x;
        }
    }
    let mut model = Choice::new(ChoiceData { rising: Table::in_order([0, 1, 2]) })?;
    assert_eq!(model.solve()?.least, 4.0);
    assert_error(model.update(|data| data.rising.set(1, 5)), &["does not hold for t = 2"]);
    assert_error(model.update(|data| data.rising = Table::in_order([0; 3])), &["`a[1]` is defined in terms of itself"]);
    Ok(())
}

#[test]
fn a_recursive_let_keeps_its_unit_and_may_add_up_convex_terms() -> Result<(), lp_dsl::Error> {
    model! {
        Wear {
            set Days = 1..=3;
            #[unit(km)] var x[Days];
            let worn[d in Days] = abs(x[d] - d) + if d > 1 { worn[d - 1] };
            minimize total: worn[3];
            constraint level[d in Days if d > 1]: x[d] == x[d - 1];
        }
    }
    let plan = Wear::new().solve()?;
    assert_eq!(plan.worn.values(), [1.0, 1.0, 2.0]);
    assert!(plan.to_string().contains("total = 2 km"), "{plan}");
    Ok(())
}

#[test]
fn the_step_of_a_recursion_cancels_exactly_at_every_length() {
    lp_dsl::model! {
        Decay {
            param rate;
            set Steps = 1..=400;
            var x[Steps];
            let level[t in Steps] = x[t] + if t > 1 { rate * level[t - 1] };
            constraint own[t in Steps if t > 1]: 0.7 * (level[t] - rate * level[t - 1]) <= 1;
        }
    }
    for rate in [0.9, 1.0, 1.1] {
        assert_eq!(Decay::new(DecayData { rate }).unwrap().problem().num_nonzeros(), 399, "{rate}");
    }
}
