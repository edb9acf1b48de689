use lp_dsl::model;

model! {
    #[blocks(Scenario)]
    Misspelt {
        set Scenarios;
        var x[Scenarios];
        constraint low[s in Scenarios]: x[s] >= 0;
    }

    #[blocks(Late)]
    Subset {
        set Weeks;
        set Late in Weeks;
        var x[Late];
        constraint low[w in Late]: x[w] >= 0;
    }

    #[blocks(Weeks)]
    NoBlocks {
        set Weeks;
        param need[Weeks];
        var x;
        constraint low[w in Weeks]: x >= need[w];
    }

    #[blocks(Weeks)]
    Variables {
        set Weeks;
        var carry[Weeks, Weeks];
        var open[Weeks]: binary;
        constraint low[w in Weeks]: carry[w, w] >= open[w];
    }

    #[blocks(Weeks)]
    Ratio {
        set Weeks;
        var x[Weeks] >= 1;
        maximize rate: 1 / sum(x[w] for w in Weeks);
    }

    #[blocks(Weeks)]
    Chained {
        set Weeks = 1..=4;
        var stock[Weeks] >= 0;
        constraint balance[t in Weeks if t > 1]: stock[t] <= stock[t - 1] + 1;
    }

    #[blocks(Scenarios)]
    TiedTwice {
        set Scenarios;
        var plant >= 0;
        var sell[Scenarios] >= 0;
        constraint harvest[s in Scenarios]: sell[s] <= plant;
        constraint budget: sum(sell[s] for s in Scenarios) <= 10;
    }

    #[blocks(Scenarios)]
    TiedWithIntegers {
        set Scenarios;
        var halls: integer >= 0;
        var sell[Scenarios] >= 0;
        constraint room: sum(sell[s] for s in Scenarios) <= 10 * halls;
    }

    Misplaced {
        #[blocks(Weeks)]
        set Weeks;
    }
}

fn main() {}
