//! Parts for your own models: a stock, a network, a generator and a store.
//!
//! ```
//! use lp_models::parts::Stock;
//!
//! lp_dsl::model! {
//!     Shop {
//!         set Weeks = 1..=3;
//!         param orders[Weeks] = [2, 5, 9];
//!         var make[Weeks] >= 0, <= 6;
//!         part store: Stock(Weeks, 1, make, orders);
//!         minimize held: sum(store.level[t] for t in Weeks);
//!     }
//! }
//!
//! assert!((Shop::new().solve()?.store.level[2] - 3.0).abs() < 1e-9);
//! # Ok::<(), lp_dsl::Error>(())
//! ```

lp_dsl::part! {
    /// A stock that carries over from each period to the next, and never falls below zero.
    pub Stock(
        set Periods,
        /// The stock before the first period.
        param opening >= 0,
        /// What is made or bought in each period.
        let arrivals[Periods],
        /// What is sold or used.
        let departures[Periods],
    ) {
        /// The stock at the end of each period.
        var level[Periods] >= 0;
        constraint balance[t in Periods]:
            (if t == first(Periods) { opening } else { level[prev(t)] }) + arrivals[t] == departures[t] + level[t];
    }

    /// A flow over the arcs of a network, which is conserved at each node.
    pub Flow(
        set Nodes,
        set Arcs in (Nodes, Nodes),
        /// What each node puts into the network. What it takes out is negative.
        let supply[Nodes],
    ) {
        var flow[Arcs] >= 0;
        constraint conserve[n in Nodes]:
            sum(flow[n, j] for (n, j) in Arcs) - sum(flow[i, n] for (i, n) in Arcs) == supply[n];
    }

    /// A plant whose capacity can be added to, and which runs at any level up to what is available of that.
    pub Generator(
        set Hours,
        /// The share of its capacity that can be used in each hour: the weather's, or `|_| 1`.
        param available[Hours],
        /// The length of `Hours` in years, for which the capacity is paid.
        param years > 0,
    ) {
        /// The capacity that is there already.
        param existing >= 0, default 0;
        /// The most capacity that can be added.
        param most >= 0, default inf;
        /// The yearly cost of a unit of added capacity.
        param capital >= 0;
        /// The cost of a unit of output.
        param running default 0;

        var added >= 0, <= most;
        var output[Hours] >= 0;
        let cost = years * capital * added + sum(running * output[h] for h in Hours);
        constraint limit[h in Hours]: output[h] <= available[h] * (existing + added);
    }

    /// A store of energy whose size is chosen, and which ends the cycle of hours as full as it began.
    pub Store(
        set Hours,
        /// The length of `Hours` in years, for which the size is paid.
        param years > 0,
    ) {
        /// The share of what goes in that comes out again.
        param efficiency > 0, <= 1;
        /// The least number of hours in which it can be filled, or emptied.
        param duration > 0;
        /// The yearly cost of a unit of size.
        param capital >= 0;

        var size >= 0;
        var charge[Hours] >= 0;
        var release[Hours] >= 0;
        /// What it holds at the end of each hour.
        var level[Hours] >= 0;
        let output[h in Hours] = release[h] - charge[h];
        let cost = years * capital * size;
        constraint carry[h in Hours]: level[h] == level[prev_cyclic(h)] + efficiency * charge[h] - release[h];
        constraint room[h in Hours]: level[h] <= size;
        constraint rate[h in Hours]: duration * (charge[h] + release[h]) <= size;
    }
}
