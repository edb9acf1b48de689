//! Where a reader could guess, it gives the clean answer or a message with the cause and the place.

use crate::{CAPACITY, COST, DEMAND, assert_clean, assert_told, blending, factory, folder, transport};

#[test]
fn a_name_that_is_nearly_the_parameters() {
    let with = |file: &str, heading: &str| blending(&[(file, &format!("alloy,{heading}\nscrap,400\n"))]);
    assert_clean("blending", with("yard.csv", "stock_kg"), 3800.0);
    assert_clean("blending", with("Plan - stock.csv", "kg"), 3800.0);
    assert_clean("blending", with("stocks.csv", "value"), 3800.0);
    assert_told(
        "blending",
        with("Stock levels.csv", "kg"),
        Some(3800.0),
        &["\"Stock levels\" is taken as the parameter `stock`"],
    );
    assert_told(
        "blending",
        with("yard.csv", "stock last year"),
        Some(2000.0),
        &["yard.csv", "\"stock last year\" is not used", "`stock`"],
    );
    assert_told(
        "blending",
        with("yard.csv", "on hand"),
        Some(2000.0),
        &["yard.csv, A1:B2", "`stock` takes its default everywhere"],
    );
    assert_told("blending", with("stok.csv", "kg"), None, &["stok.csv", "did you mean `stock`?"]);
    let shared = "alloy,price,on hand\nscrap,2,400\ningot,5,\n";
    assert_told(
        "blending",
        blending(&[("price.csv", shared)]),
        Some(2000.0),
        &["column 3 (C)", "\"on hand\"", "`stock`"],
    );
    assert_clean("blending", blending(&[("readme.csv", "These figures are from the yard\n")]), 2000.0);
}

#[test]
fn totals_are_no_members() {
    let cost =
        ",New York,Chicago,Miami,Total\nSeattle,2.5,1.7,1.8,6\nSan Diego,3.5,1.9,1.4,6.8\nTotal,6,3.6,3.2,12.8\n";
    let files = |capacity: &str, demand: &str| {
        transport(&format!("{CAPACITY}{capacity}\n"), &format!("{DEMAND}{demand}\n"), cost)
    };
    assert_clean("transportation", files("Total,950", "Grand total,900"), 1762.5);
    assert_clean("transportation", files(",950", "All markets,900"), 1762.5);
    let subtotals = "plant,market,cost\nSeattle,New York,2.5\n,Chicago,1.7\n,Miami,1.8\nSeattle Total,,6\n\
                     San Diego,New York,3.5\n,Chicago,1.9\n,Miami,1.4\nSan Diego Total,,6.8\nGrand Total,,12.8\n";
    assert_clean("transportation", transport(CAPACITY, DEMAND, subtotals), 1762.5);
    assert_told(
        "transportation",
        transport(&format!("{CAPACITY}Total,1000\n"), DEMAND, COST),
        Some(1762.5),
        &["row 4", "\"Total\" is left out"],
    );
    assert_told(
        "transportation",
        transport(&format!("{CAPACITY}Total,950\n"), &format!("{DEMAND}Total,905\n"), COST),
        None,
        &["demand.csv, row 5, column 1 (A): \"Total\" counts as a member, since it is not the sum"],
    );
}

#[test]
fn a_slip_in_the_name_of_a_set() {
    let files = [
        ("capacity.csv", CAPACITY),
        ("demand.csv", DEMAND),
        ("cost.csv", COST),
        ("markts.csv", "city\nChicago\nMiami\n"),
    ];
    assert_told("transportation", folder(&files), Some(1762.5), &["markts.csv", "`Markets` takes its members from"]);
}

#[test]
fn a_total_of_a_column_that_is_not_used() {
    let with = |total: &str| {
        let capacity = format!("plant,capacity,staff\nSeattle,350,12\nSan Diego,600,30\nTotal,,{total}\n");
        folder(&[("Plants.csv", &*capacity), ("demand.csv", DEMAND), ("cost.csv", COST)])
    };
    assert_clean("transportation", with("42"), 1762.5);
    assert_told("transportation", with("45"), Some(1762.5), &["\"Total\" is left out"]);
}

#[test]
fn a_member_may_be_called_total() {
    let [capacity, cost] = [CAPACITY, COST].map(|text| text.replace("Seattle", "Total"));
    assert_told("transportation", transport(&capacity, DEMAND, &cost), Some(1762.5), &["\"Total\" counts as a member"]);
    let listed = [
        ("capacity.csv", &*capacity),
        ("demand.csv", DEMAND),
        ("cost.csv", &cost),
        ("Plants.csv", "plant\nSan Diego\nTotal\n"),
    ];
    assert_clean("transportation", folder(&listed), 1762.5);
}

fn lots(periods: &str, scalars: &str) -> tempfile::TempDir {
    folder(&[("periods.csv", periods), ("scalars.csv", scalars)])
}

const SCALARS: &str = "horizon,2\nholding,1\nopening,0\ncapacity,100\n";
const PERIODS: &str = "period,demand,cost\n1,10,2\n2,30,5\n";

#[test]
fn row_numbers_are_neither_labels_nor_values() {
    for periods in ["No.,week,demand,cost\n1,2,30,5\n2,1,10,2\n", ",slice,demand,cost\n1,2,30,5\n0,1,10,2\n", PERIODS] {
        assert_clean("lot-sizing", lots(periods, SCALARS), 110.0);
    }
    assert_told(
        "lot-sizing",
        lots("No.,week,demand,cost\n1,W2,30,5\n2,W1,10,2\n", SCALARS),
        Some(170.0),
        &["row numbers are taken as the labels"],
    );
    assert_told(
        "transportation",
        transport("plant,No.\nSeattle,1\nSan Diego,2\n", DEMAND, COST),
        None,
        &["`capacity` needs 2 columns"],
    );
}

#[test]
fn a_blank_scalar_takes_nothing_from_beside_it() {
    let scalars = "name,value,last year\nhorizon,2,2\nholding,,3\nopening,0,0\ncapacity,100,90\n";
    assert_told("lot-sizing", lots(PERIODS, scalars), None, &["row 3, column 2", "`holding`: the value is missing"]);
    assert_told(
        "lot-sizing",
        lots(PERIODS, &scalars.replace("value", "next year").replace(",,", ",1,")),
        None,
        &["several columns could hold `holding`"],
    );
    let fit = |scalars| folder(&[("points.csv", "point,x,y\na,0,0\nb,1,2\nc,2,0\n"), ("scalars.csv", scalars)]);
    assert_told("line-fit", fit("name,value\nminimax,\n"), Some(2.0), &["row 2", "`minimax`", "blank"]);
    assert_clean("line-fit", fit("name,value\nminimax,(default)\n"), 2.0);
}

#[test]
fn units_that_differ_from_the_declared_one() {
    let with = |stock: &str| blending(&[("stock.csv", stock)]);
    assert_clean("blending", with("alloy,stock (kilograms)\nscrap,400\n"), 3800.0);
    for stock in [
        "alloy,stock (t)\nscrap,0.4\n",
        "alloy,tonnes\nscrap,0.4\n",
        "alloy,stock,unit\nscrap,0.4,t\n",
        "alloy,stock\nscrap,0.4 t\n",
        "alloy,stock\n,t\nscrap,0.4\n",
    ] {
        assert_told("blending", with(stock), None, &["stock.csv, row", "`stock` is declared in `kg`"]);
    }
    assert_told("blending", with("alloy,stock (pallets)\nscrap,400\n"), Some(3800.0), &["\"pallets\""]);
    assert_told("blending", with("Stock in tonnes\nalloy,stock\nscrap,400\n"), Some(3800.0), &["\"tonnes\""]);
    assert_told(
        "blending",
        blending(&[("scalars.csv", "name,value,unit\norder,1,t\n")]),
        None,
        &["`order` is declared in `kg`"],
    );
}

#[test]
fn units_that_differ_from_each_other() {
    let (capacity, demand) = (CAPACITY.replace("capacity", "capacity (t)"), DEMAND.replace("demand", "demand (kg)"));
    assert_told("transportation", transport(&capacity, &demand, COST), Some(1762.5), &["\"kg\"", "\"t\""]);
    assert_told(
        "transportation",
        transport(CAPACITY, &DEMAND.replace("demand", "demand ('000)"), COST),
        Some(1762.5),
        &["as they stand"],
    );
    assert_told(
        "transportation",
        transport(CAPACITY, DEMAND, &COST.replace("2.5", "USD 2.5").replace("1.7", "EUR 1.7")),
        None,
        &["\"eur\"", "\"usd\""],
    );
}

#[test]
fn an_open_decimal_mark() {
    let with = |capacity: &str| transport(capacity, DEMAND, &COST.replace('.', ""));
    for capacity in
        ["plant\tcapacity\nSeattle\t1.500\nSan Diego\t600\n", "plant;capacity\nSeattle;1,350\nSan Diego;900\n"]
    {
        assert_told("transportation", with(capacity), None, &["row 2", "could be", "decimal mark"]);
    }
    assert_told(
        "transportation",
        with("plant,capacity\nSeattle,\"1,350\"\nSan Diego,0\n"),
        Some(18175.0),
        &["is taken as 1350, but could be 1.35"],
    );
    assert_clean("transportation", with("plant;capacity\nSeattle;1.350\nSan Diego;0,0\n"), 18175.0);
}

#[test]
fn a_thousands_comma_that_spills_over() {
    for demand in [
        "market,demand,notes\nNew York,1,325\nChicago,300,\nMiami,275,\n",
        "market,demand,buyer\nNew York,1,325,Acme\nChicago,300,Bolt\nMiami,275,Crane\n",
    ] {
        assert_told("transportation", transport(CAPACITY, demand, COST), None, &["demand.csv, row 2", "cut in two"]);
    }
    let earlier = "market,demand,last year\nNew York,325,310\nChicago,300,290\nMiami,275,280\n";
    assert_clean("transportation", transport(CAPACITY, earlier, COST), 1762.5);
}

#[test]
fn a_dash_that_could_be_no_limit() {
    assert_told(
        "blending",
        blending(&[("stock.csv", "alloy,stock\nscrap,-\n")]),
        None,
        &["row 2", "could be 0 or the default"],
    );
}

#[test]
fn periods_keep_the_order_of_the_calendar() {
    let market = |months: [&str; 3], order: [usize; 3]| {
        let rows = order.map(|at| format!("{},pump,{}\n", months[at], [5, 5, 50][at]));
        factory(&format!("month,product,market\n{}", rows.concat()))
    };
    for months in [
        ["Jan", "Feb", "Mar"],
        ["2026-12-01", "2027-01-01", "2027-02-01"],
        ["M9", "M10", "M11"],
        ["Q4 2026", "Q1 2027", "Q2 2027"],
    ] {
        assert_clean("factory", market(months, [0, 1, 2]), 285.0);
        assert_told("factory", market(months, [2, 1, 0]), Some(285.0), &["`Months` is put in the order", months[0]]);
    }
    assert_clean("factory", market(["Nov", "Dec", "Jan"], [0, 1, 2]), 285.0);
    assert_told("factory", market(["sowing", "growth", "harvest"], [1, 2, 0]), Some(245.0), &["that of the alphabet"]);
}

#[test]
fn a_slip_that_would_be_one_more_member() {
    let flow = |arcs: &str| {
        folder(&[
            ("network.csv", format!("from,to,capacity\n{arcs}")),
            ("scalars.csv", "source,spring\nsink,town\n".into()),
        ])
    };
    assert_clean("max-flow", flow("spring,reservoir,5\nreservoir,town,4\n"), 4.0);
    assert_told(
        "max-flow",
        flow("spring,reservoir,5\nReservoir,town,4\n"),
        Some(0.0),
        &["count as two members of `Nodes`"],
    );
    assert_told(
        "max-flow",
        flow("spring,reservoir,5\nresevoir,town,4\n"),
        Some(0.0),
        &["\"resevoir\" and \"reservoir\""],
    );
    assert_told("max-flow", flow("spring,town,5\ntown,spring,\n"), Some(5.0), &["row 3", "no member of `Arcs`"]);
}

#[test]
fn a_matrix_with_no_name_between_its_margins() {
    // At most 30% lead lets in 500 kg of the scrap.
    let tableau = "alloy,lead,tin,price\nscrap,0.6,0.4,2\ningot,0,1,5\nmost,0.3,1,\n";
    let files = folder(&[("blend.csv", tableau), ("scalars.csv", "order,1000\n")]);
    assert_told("blending", files, Some(3500.0), &["blend.csv, B2:C3", "has no name", "`share`"]);

    lp_dsl::model! {
        Twins {
            set Alloys;
            set Metals;
            param price[Alloys];
            param most[Metals];
            param share[Alloys, Metals] default 0;
            param loss[Alloys, Metals] default 0;
            var melt[a in Alloys, m in Metals] >= share[a, m] + loss[a, m], <= most[m];
            minimize cost: sum(price[a] * melt[a, m] for a in Alloys, m in Metals);
        }
    }
    let (_, account) = TwinsData::read_with_account(folder(&[("blend.csv", tableau)])).unwrap();
    assert!(account.unused()[0].to_string().ends_with("B2:C3: a block of figures"), "{account}");
    assert_eq!(account.warnings().len(), 2, "{account:?}");
}

#[test]
fn a_column_that_fills_the_blanks_of_another() {
    let files = folder(&[("supply.csv", "node,supply,demand\na,5,\nb,,5\n"), ("cost.csv", "from,to,cost\na,b,2\n")]);
    assert_told("min-cost-flow", files, None, &["column 3 (C)", "\"demand\"", "where `supply` takes its default"]);
}

#[test]
fn nested_keys_of_one_set_may_be_a_pivot_of_pandas() {
    let cost = r#"{"b": {"a": 1, "d": null}, "c": {"a": 5, "d": 2}, "e": {"a": 1, "d": 1}}"#;
    assert_told("min-cost-flow", folder(&[("cost.json", cost)]), Some(0.0), &["the outer key", "to_json"]);
}

#[test]
fn a_warning_that_may_explain_an_error_is_its_note() {
    let files = crate::transport(crate::CAPACITY, &format!("{}Average,300\n", crate::DEMAND), crate::COST);
    assert_told("transportation", files, None, &["no value for", "\nnote: ", "looks like a summary"]);
}

#[test]
fn subtotals_under_any_name() {
    for market in ["Jan,1\nFeb,2\nMar,2\nQ1,5\nApr,3\nMay,4\nQ2,7\n", "H1,3\nJan,1\nFeb,2\nH2,7\nJul,3\nAug,4\n"] {
        let (_, warnings) = crate::outcome("factory", crate::factory(&format!("month,pump\n{market}")));
        assert!(warnings.contains("the sum of its neighbours"), "{warnings}");
    }
    let nested = "month,pump\nJan,1\nFeb,2\nQ1,3\nApr,3\nMay,4\nQ2,7\nH1,10\n";
    let wide = "plant,Miami,Chicago,New York\nSeattle,1.8,1.7,2.5\nSan Diego,1.4,1.9,3.5\nWest,3.2,3.6,6\nReno,9,9,9\n";
    let capacity = format!("{}\nWest,0\nReno,0\n", CAPACITY.trim_end());
    for (model, data) in [("factory", factory(nested)), ("transportation", transport(&capacity, DEMAND, wide))] {
        let (_, warnings) = crate::outcome(model, data);
        assert!(warnings.contains("the sum of its neighbours"), "{warnings}");
    }
}

#[test]
fn an_empty_file_in_place_of_a_table() {
    assert_told("blending", crate::blending(&[("stock.csv", "")]), Some(2000.0), &["stock.csv: this is empty"]);
    crate::assert_clean("blending", crate::blending(&[("stock.csv", "alloy,stock\n")]), 2000.0);
}

#[test]
fn a_thousands_comma_that_spills_into_a_blank() {
    let files = crate::blending(&[("stock.csv", "alloy,scrap,ingot\nstock,1,400,\n")]);
    assert_told("blending", files, None, &["1 and the 400 beside it"]);
}

#[test]
fn one_chance_sum_does_not_make_a_total() {
    // For Seattle, 3.5 is 1.7 + 1.8.
    let cost = ",Chicago,Miami,Total\nSeattle,1.7,1.8,3.5\nSan Diego,1.9,1.4,3.5\n";
    let files = crate::transport(crate::CAPACITY, "market,demand\nChicago,300\nMiami,275\nTotal,325\n", cost);
    assert_told("transportation", files, Some(2032.5), &["\"Total\" counts as a member"]);
}

#[test]
fn values_that_only_a_remark_gives() {
    let with = |remark: &str| blending(&[("price.csv", &format!("alloy,price,Notes\nscrap,2,{remark}\ningot,5,\n"))]);
    for remark in ["max 400", "400kg in the yard", "0.4 t on site", "stock is 400"] {
        assert_told(
            "blending",
            with(remark),
            Some(2000.0),
            &["row 2, column 3 (C)", remark, "`stock` takes its default"],
        );
    }
    assert_clean("blending", with("quoted in 2024"), 2000.0);
    let footnote = blending(&[("price.csv", "alloy,price\nscrap,2\ningot,5\n\nNote: the stock of scrap is 400\n")]);
    assert_told("blending", footnote, Some(2000.0), &["row 5", "`stock` takes its default"]);
}

#[test]
fn a_column_for_each_member_beside_another_parameter() {
    let with = |headings: &str| {
        let foods = format!(",food,cost,{headings}\n0,oats,1,2,0\n1,milk,3,0,4\n");
        folder(&[("foods.csv", &*foods), ("needs.csv", "nutrient,minimum\nIron (mg),6\nCalcium (g),8\n")])
    };
    let told = ["foods.csv, D2:E3", "this matrix has no name, and is taken as the parameter `content`"];
    assert_told("diet", with("Iron (mg),Calcium (g)"), Some(9.0), &told);
    let alloys = blending(&[("price.csv", "alloy,price,stock,Pb,Zn\nscrap,2,400,0.1,0.9\ningot,5,,1,0\n")]);
    assert_told("blending", alloys, Some(3800.0), &["D2:E3: these columns are not used", "`share` in a row above"]);
    let mended = ",,,share,\nalloy,price,stock,lead,zinc\nscrap,2,400,0.1,0.9\ningot,5,,1,0\n";
    assert_clean("blending", blending(&[("price.csv", mended), ("Metals.csv", "metal\nlead\nzinc\n")]), 3800.0);
}

#[test]
fn a_column_that_qualifies_the_rows_beside_it() {
    let with = |heading: &str, [scrap, ingot]: [&str; 2]| {
        blending(&[("price.csv", &format!("alloy,price,stock,{heading}\nscrap,2,400,{scrap}\ningot,5,,{ingot}\n"))])
    };
    for (heading, cells) in [("Active", ["N", "Y"]), ("Use", ["0", "1"]), ("State", ["discontinued", ""])] {
        assert_told("blending", with(heading, cells), Some(3800.0), &["column 4 (D)", "so every row counts"]);
    }
    assert_told("blending", with("Override", ["", "6"]), Some(3800.0), &["\"Override\" is not used", "may correct"]);
    for heading in ["Total price", "Price delivered"] {
        assert_told("blending", with(heading, ["3", "6"]), Some(3800.0), &[heading, "`price` is taken from"]);
    }
    for (heading, cells) in
        [("Active", ["Y", "Y"]), ("Recycled", ["Y", "N"]), ("Price last year", ["1", "4"]), ("Price %", ["29", "71"])]
    {
        assert_clean("blending", with(heading, cells), 3800.0);
    }
}

#[test]
fn a_table_for_just_the_members_that_take_a_default() {
    let files = [
        ("arcs.csv", "from,to,cost\nmill,town,2\n"),
        ("supply.csv", "node,supply\nmill,5\n"),
        ("demand.csv", "node,demand\ntown,5\n"),
    ];
    assert_told("min-cost-flow", folder(&files), None, &["demand.csv", "for which `supply` takes its default"]);
    let shared = folder(&[files[0], ("nodes.csv", "node,supply,demand\nmill,5,0\ntown,0,5\n")]);
    assert_told("min-cost-flow", shared, None, &["\"demand\" is not used", "where `supply` takes its default"]);
}

#[test]
fn a_unit_that_only_a_name_or_a_title_states() {
    let with = |hours: &str| {
        let data = factory("month,pump\nJan,4\n");
        std::fs::write(data.path().join("hours.csv"), hours).unwrap();
        data
    };
    let noted = with("machine,pump\nlathe,1\n\nNote: times are in minutes\n");
    assert_told("factory", noted, Some(40.0), &["row 4", "\"minutes\"", "give them in hours"]);
    assert_clean("factory", with("Machine hours per unit\n\nmachine,pump\nlathe,1\n"), 40.0);
    let cents = transport(CAPACITY, DEMAND, &format!("All figures in cents per case\n{COST}"));
    assert_told("transportation", cents, Some(1762.5), &["row 1", "\"cents\""]);
}

#[test]
fn limits_under_their_other_names() {
    let limits = blending(&[("Metals.csv", "metal,min,max\nlead,0,0.5\n")]);
    let (_, warnings) = crate::outcome("blending", limits);
    assert!(
        warnings.contains("\"max\" is not used, and `most`") && warnings.contains("\"min\" is not used, and `least`")
    );
}
