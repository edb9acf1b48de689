use lp_dsl::model;

model! {
    Pantry {
        set Foods = {"bread", "milk", "eggs"};
        set Days = 1..=2;
        set Twice = {"a", "b", "a"};
        set Fresh in Foods = {"milk"};
        param unknown[Foods] = {"bread": 2, "mlik": 3, "eggs": 1};
        param outside[Fresh] = {"milk": 1, "eggs": 2};
        param short[Foods] = [1, 2];
        param missing[Foods] = {"bread": 2, "milk": 3};
        param repeated[Days] = {1: 2, 2: 3, 1: 4};
        param price[Foods] >= 0 = [1, -2, 3];
        param count: usize = 2.5;
        param weight[Foods] = [1, 0, 2];
        param density[f in Foods] = 1 / weight[f];
        param never = 1 / 0;
        param low[f in Foods] <= weight[f] = [1, 1, 1];
        param turned[Foods, Days] = [[1, 2, 3], [4, 5, 6]];
        assert sum(weight[f] for f in Foods) >= 10;
        var buy[f in Foods] >= 1, <= weight[f];
        var spare;
        constraint endless: inf * spare <= 1;
    }

    Mixed {
        set Shops;
        set Sizes = {"small", "large"};
        param rent[Shops];
        param floor[Sizes] > 0 = {"small": 40, "large": 0};
        var open[Shops, Sizes] >= 0;
        minimize total: sum(rent[s] * floor[z] * open[s, z] for s in Shops, z in Sizes);
    }
}

const _: () = assert!(Pantry::COLUMNS == 4);

fn main() {
    let _ = Pantry::new().solve();
    let _ = Mixed::new(MixedData { shops: ["a"].into(), rent: [("a", 1)].into() });
}
