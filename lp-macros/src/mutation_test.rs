//! Mutates the tokens of valid models. Whatever comes of it, the macro must end, not panic, and write valid syntax.

use crate::parse::Macro;
use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

const MODELS: [&str; 8] = [
    r#"#[check(solvable)] Forms {
        set J = 0..3; param p[J] = [1, 3, 2];
        var x[J]: semiinteger >= 1, <= 6; var on[J]: binary;
        let paid[j in J] = piecewise(x[j], (3 * k, p[k]) for k in J) + piecewise(x[j] - 1, (-1, 0), (5, 2));
        #[within(0.1)] #[nonconvex] minimize cost: sum(paid[j] for j in J) - abs(x[0] - 2);
        then maximize late: min(x[j] for j in J);
        constraint apart[i in J if i > 0]: x[i] + p[i] <= x[i - 1] || p[i] > 2 || any(x[j] == 2 && on[j] >= 1 for j in J);
        constraint both: on[0] == 1 && all(on[j] == 0 for j in J if j > 0) => x[1] <= 2 || all(x[j] >= 3 for j in J);
        constraint pick: sos2(x[j] for j in J); constraint pair if p[0] > 0: sos1(on[0], x[2]);
    }"#,
    r#"/// Doc.
    pub Transport {
        set Plants; set Markets: u32;
        #[unit(t)] param capacity[Plants] >= 0;
        param demand[j in Markets] >= 0, <= limit, default 0;
        #[unit(usd / t^2)] param cost[i in Plants, j in Markets] = f64::sqrt(j) * far(i, 2) / 3;
        param limit: usize;
        assert sum(capacity[i] for i in Plants) >= limit;
        #[unit(t)] var ship[Plants, Markets] >= 0;
        minimize total: sum(cost[i, j] * ship[i, j] for i in Plants, j in Markets);
        constraint meet[j in Markets if demand[j] > 0]: 1 <= sum(ship[i, j] for i in Plants) <= demand[j];
    }"#,
    r#"#[check(solvable)] Lots {
        set T = 1..=n; set Late in T = 2..n; param n = 4;
        param d[T] = [6, 1, 4, 2]; param m[T, Late] = [[1, 2], [3, 4], [5, 6], [7, 8]];
        var make[T] >= 0, <= 18; var stock[t in T] >= 0, <= d[t] + inf;
        minimize total: sum(m[t, s] * make[t] + 0.6 * stock[s] for t in T, s in Late if s <= t);
        constraint balance[t in T]: make[t] + (if t > 1 { stock[t - 1] } else { 2 }) == d[t] + stock[t];
        constraint window[t in 2..=n]: sum(make[s % n + 1] for s in t - 1..=t) >= stock[prev_cyclic(last(T))];
    }"#,
    r#"#[check(solvable)] Flow {
        set N = {"s", "a", "t"}; set A in (N, N) = {("s", "a"), ("a", "t"), ("s", "t")};
        set Inner = N - {"s", "t"}; set Both = Inner | {"x"}; set Two = {(i, k) for (i, j) in A, (j, k) in A} & A;
        param sink in N = "t"; param up[N] in N = ["s", "s", "a"];
        param cap[A] default 1 = {("s", "a"): 2 * 3};
        var f[(i, j) in A] >= 0, <= cap[i, j];
        let enters[n in N] = sum(f[i, n] for (i, n) in A);
        maximize most: enters[sink] - sum(f[i, k] for (i, k) in Two) - len(Both);
        constraint keep[n in Inner]: enters[n] == sum(f[n, j] for j in N if (n, j) in A && up[j] == n);
    }"#,
    r#"#[check(solvable)] Fit {
        set P = {3, 1, 2}; param y[p in P] = position(p) / 2; param on[P]: bool = [true, false, true];
        var a; var b >= -1;
        let e[p in P] = abs(a * p + b - y[p]);
        minimize worst: max(e[p] for p in P if on[p] || !(p in 1..3)) + if y[1] > 0 { max(a, 0) } else { 0 };
        constraint low[p in P if p != first(P)]: min(a, b, 2) >= -y[prev(p)];
    }"#,
    r#"#[check(solvable)] Tasks {
        set T = {"dig", "pour", "roof"}; set B[T] in T = {"pour": {"dig"}, "roof": {"pour", "dig"}};
        set After[t in T] = {u for u in T if t in B[u]} | {t}; set End = {t for t in T if !any(t in B[u] for u in T)};
        param d[t in T] > 0, default t.len() = {"dig": 2};
        param e[t in T] = if len(B[t]) > 0 { max(e[u] + ceil(d[u] / 2) for u in B[t]) };
        assert fits[t in End]: all(e[u] < e[t] for u in B[t]);
        var s[t in T] >= e[t]; var w[t in T, u in B[t]] >= 0;
        let end[t in T] = s[t] + d[t];
        minimize z: sum(end[t] + sum(w[t, u] for u in B[t] - {t}) for t in T) + s[last(After["dig"])];
        constraint order[t in T, u in B[t]]: s[t] + w[t, next_cyclic(u)] >= end[u] * product(2 for v in T - {t, u});
    }"#,
    r#"Pipes {
        set N default {"a", "b"}; set P in (N, N); set Y = (2030..=2040).step_by(5); set Out[n in N] in N - {n} default {};
        param on: bool; param lead[n in N] in Out[n];
        var b[P, Y] >= 0; var f[P, Y];
        let size[p in P, y in Y] = b[p, y] + if y != first(Y) { used[p, prev(y)] };
        let used[p in P, y in Y] = size[p, y] * pow(0.9, 2);
        constraint within[p in P, y in Y if p.0 != lead[p.1]]: -size[p, y] <= f[p, y] <= size[p, prev_cyclic(y, 2)];
        constraint spare[n in N] if on: sum(f[p, y] for p in P, y in (2030..2040).step_by(5) if p == (n, "a")) <= len({j for (n, j) in P});
    }"#,
    r#"#[check(solvable)] Ratio {
        var a >= 0; var b >= 0, <= 2;
        maximize rate: (5 * a + 4 * b) / (3 * a + b + 4);
        constraint wood: 6 * a + 4 * b <= 24;
    }"#,
];

const STRANGERS: &str = r#"0 1 1e308 4294967296 99999999999999999999999999999999999999999 0.5 "" 'c' b"x" _ self r#fn inf () [] {}
    - * / .. ..= , ; : = in for if else set let 1..=1000000000 true"#;

fn leaves(tokens: TokenStream) -> Vec<TokenTree> {
    let inner =
        |token: &TokenTree| if let TokenTree::Group(group) = token { leaves(group.stream()) } else { Vec::new() };
    tokens.into_iter().flat_map(|token| inner(&token).into_iter().chain([token])).collect()
}

/// Changes the token that `countdown` runs out at.
fn mutate(tokens: TokenStream, countdown: &mut isize, pool: &[TokenTree], random: &mut Rng) -> TokenStream {
    let mut mutated = Vec::new();
    for token in tokens {
        *countdown -= 1;
        let other = |random: &mut Rng| pool[random.usize(..pool.len())].clone();
        match (*countdown == -1, token) {
            (false, TokenTree::Group(group)) => {
                mutated.push(Group::new(group.delimiter(), mutate(group.stream(), countdown, pool, random)).into());
            }
            (false, token) => mutated.push(token),
            (true, token) => match random.u8(..10) {
                0 => {}
                1 => mutated.extend([other(random), token]),
                2 => mutated.push(other(random)),
                3 => mutated.push(
                    Group::new([Delimiter::Parenthesis, Delimiter::Brace][random.usize(..2)], token.into()).into(),
                ),
                // A token of the same kind mostly leaves the syntax whole, and so reaches the later stages.
                _ => {
                    let alike = |other: &TokenTree| std::mem::discriminant(other) == std::mem::discriminant(&token);
                    mutated.extend(std::iter::repeat_with(|| other(random)).find(alike));
                }
            },
        }
    }
    mutated.into_iter().collect()
}

/// Expands a model, and tells whether it was accepted.
fn accepts(tokens: &TokenStream) -> bool {
    let host = crate::Host { library: &quote::quote!(::lp_dsl), in_editor: tokens.to_string().len().is_multiple_of(2) };
    let expand = std::panic::AssertUnwindSafe(|| crate::start(&host, Macro::Model, tokens.clone()));
    let expanded = std::panic::catch_unwind(expand).unwrap_or_else(|_| panic!("the macro panicked on {tokens}"));
    let text = expanded.to_string();
    syn::parse2::<syn::File>(expanded).unwrap_or_else(|error| panic!("{error} in the expansion of {tokens}"));
    !text.contains("compile_error")
}

#[test]
fn mutated_models_never_panic_or_hang() {
    let rounds = std::env::var("LP_DSL_MUTATIONS").map_or(600, |rounds| rounds.parse().unwrap());
    let mut accepted = 0;
    for (seed, model) in (0..).zip(MODELS) {
        let (model, random): (TokenStream, _) = (model.parse().unwrap(), &mut Rng::with_seed(seed));
        assert!(accepts(&model), "{model}");
        let own = leaves(model.clone());
        let pool: Vec<TokenTree> = own.iter().cloned().chain(STRANGERS.parse::<TokenStream>().unwrap()).collect();
        for _ in 0..rounds {
            let once =
                |tokens, random: &mut Rng| mutate(tokens, &mut random.isize(0..own.len() as isize), &pool, random);
            accepted +=
                usize::from(accepts(&(0..random.u8(1..3)).fold(model.clone(), |tokens, _| once(tokens, random))));
        }
    }
    assert!(accepted > rounds / 10, "only {accepted} mutants reached the last stage whole");
}

const PARTS: [&str; 3] = [
    r#"Inner(set Hours, let load[Hours], #[unit(kg)] param size > 0) {
        set Steps; set Modes = {"a", "b"}; param weight[Modes] = [1, 2]; param width[Steps] default SIZE;
        var x[Hours, s in Steps] >= 0, <= f(width[s], s);
        constraint c[h in Hours if h > 1]: sum(weight["a"] * x[h - 1, s] for s in Steps) >= abs(load[h]) + size;
    }"#,
    "Outer(set Nodes, set Arcs in (Nodes, Nodes), param n: usize) {
        set Ages = 1..=n; var y[Arcs, Ages];
        part inner[(i, _) in Arcs]: Inner(Ages, |t| sum(y[i, j, t] for (i, j) in Arcs), 2);
    }",
    "User { set N; set A in (N, N); param k[N]: usize; var z[1..=2];
        part outer[h in N if k[h] > 0]: Outer(N, A, k[h]); part inner: Inner(1..=2, z, 3);
        minimize o: sum(outer[m].y[a, 1] for m in N if k[m] > 0, a in A) + sum(inner.x[1, s] for s in inner.Steps);
    }",
];

/// Expands the last of some definitions, each of which may use those before it, and tells whether it was accepted.
fn accepts_with_parts(definitions: &[TokenStream]) -> bool {
    let host = crate::Host { library: &quote::quote!(::lp_dsl), in_editor: true };
    let (mut handed, mut text) = (Vec::<(String, TokenTree)>::new(), String::new());
    for (at, tokens) in definitions.iter().enumerate() {
        let of = if at + 1 == definitions.len() { Macro::Model } else { Macro::Part };
        let Some((syntax, _)) = crate::parse::models(tokens.clone(), of, &mut Default::default()).pop() else {
            return false;
        };
        let find = |path: &crate::Rust| handed.iter().find(|it| it.0 == path.to_string()).map(|it| it.1.clone());
        let Some(inner) = crate::syntax::paths(&syntax.declarations).iter().map(find).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let expanded = crate::finish(&host, of, quote::quote!({ #tokens } #(#inner)*));
        syn::parse2::<syn::File>(expanded.clone())
            .unwrap_or_else(|error| panic!("{error} in the expansion of {tokens}"));
        text += &expanded.to_string();
        // What a part hands over ends the one rule of its macro.
        let last_group = |token: TokenTree| match token {
            TokenTree::Group(group) => group.stream().into_iter().filter(|it| matches!(it, TokenTree::Group(_))).last(),
            _ => None,
        };
        let rules = expanded.into_iter().skip_while(|token| token.to_string() != "macro_rules").nth(3);
        handed.extend(
            rules
                .and_then(last_group)
                .and_then(last_group)
                .and_then(last_group)
                .map(|it| (syntax.name.to_string(), it)),
        );
    }
    !text.contains("compile_error")
}

#[test]
fn mutated_parts_never_panic_or_hang() {
    let (whole, random) = (PARTS.map(|source| source.parse::<TokenStream>().unwrap()), &mut Rng::with_seed(1));
    assert!(accepts_with_parts(&whole));
    let pool: Vec<TokenTree> =
        whole.iter().cloned().flat_map(leaves).chain(STRANGERS.parse::<TokenStream>().unwrap()).collect();
    for round in 0..std::env::var("LP_DSL_MUTATIONS").map_or(600, |rounds| rounds.parse().unwrap()) {
        let (mut mutant, at) = (whole.clone(), round % whole.len());
        let place = &mut random.isize(0..leaves(whole[at].clone()).len() as isize);
        mutant[at] = mutate(whole[at].clone(), place, &pool, random);
        let expand = std::panic::AssertUnwindSafe(|| accepts_with_parts(&mutant));
        std::panic::catch_unwind(expand).unwrap_or_else(|_| panic!("the macro panicked on {}", mutant[at]));
    }
}

#[test]
fn very_long_and_very_deep_models_end() {
    let model = |body: String| format!("M {{ set I = 1..=2; var x[I]; {body} }}").parse::<TokenStream>().unwrap();
    let objective = |before: &str, after: &str, times: usize| {
        model(format!("minimize z: {} x[1] {};", before.repeat(times), after.repeat(times)))
    };
    for (before, after) in
        [("(", ")"), ("-", ""), ("2 *", ""), ("abs(", ")"), ("if true { 0 } else {", "}"), ("x[", "]")]
    {
        assert!(!accepts(&objective(before, after, 300)), "{before}");
    }
    assert!(accepts(&objective("(", ")", 40)));
    assert!(accepts(&objective("x[2] +", "", 3000)));
    let chain: String = (1..300).map(|at| format!("let l{at} = l{} + l{};", at - 1, at - 1)).collect();
    assert!(accepts(&model(format!("{chain} let l0 = x[1]; minimize z: l299;"))));
}
