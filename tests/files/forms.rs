//! The same data, as people really save it.

use lp_dsl::model;

use crate::{CAPACITY, COST, DEMAND, assert_solves, folder, transport};

const LONG_COST: &str = "plant,market,cost\nSeattle,New York,2.5\nSeattle,Chicago,1.7\nSeattle,Miami,1.8\n\
                         San Diego,Miami,1.4\nSan Diego,Chicago,1.9\nSan Diego,New York,3.5\n";

#[test]
fn long_tables_and_matrices_either_way_round() {
    let turned = "cost,San Diego,Seattle\nMiami,1.4,1.8\nNew York,3.5,2.5\nChicago,1.9,1.7\n";
    let reordered = "Cost (usd),Markets,Plants\n2.5,New York,Seattle\n1.7,Chicago,Seattle\n1.8,Miami,Seattle\n\
                     1.4,Miami,San Diego\n1.9,Chicago,San Diego\n3.5,New York,San Diego\n";
    let shouted = "NEW  YORK,CHICAGO,MIAMI,Plant,note\n2.5,1.7,1.8,seattle,checked\n3.5,1.9,1.4,San\u{a0}Diego,\n";
    let other_header = LONG_COST.replace("plant,market,cost", "from,to,usd");
    for cost in [COST, LONG_COST, turned, reordered, shouted, &other_header, LONG_COST.split_once('\n').unwrap().1] {
        assert_solves(transport(CAPACITY, DEMAND, cost));
    }
}

#[test]
fn encodings_delimiters_and_clutter() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let each_line = |text: &str, change: fn(&str) -> String| text.lines().map(change).collect::<String>().into_bytes();
    type Saver<'s> = &'s dyn Fn(&str) -> Vec<u8>;
    let savers: [Saver; 14] = [
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        &|text| utf16(&format!("\u{feff}{}", text.replace(',', "\t")), u16::to_be_bytes),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| text.replace("Miami", "Málaga").chars().map(|letter| letter as u8).collect(),
        &|text| text.replace(',', ";").replace('.', ",").into(),
        &|text| format!("sep=;\n{}", text.replace(',', ";")).into(),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| text.replace(',', " , ").into(),
        &|text| format!("Plan for the spring\n\n{text}\n\n").into(),
        &|text| each_line(text, |line| format!(",{},,\n,,,\n", line.replacen(',', ",,", 1))),
        &|text| each_line(text, |line| format!("\"{}\"\n", line.replace(',', "\", \""))),
        &|text| text.replace("plant,", "PLANT,").replace("demand", "Demand").trim_end().into(),
    ];
    for (number, save) in savers.iter().enumerate() {
        for cost in [COST, LONG_COST] {
            println!("saver {number}");
            assert_solves(folder(&[
                ("Capacity.CSV", save(CAPACITY)),
                ("DEMAND.csv", save(DEMAND)),
                ("cost.csv", save(cost)),
            ]));
        }
    }
}

#[test]
fn thousands_separators() {
    for capacity in [
        "plant,capacity\nSeattle,\"1,350\"\n",
        "plant;capacity\nSeattle;1.350,00\n",
        "plant\tcapacity\nSeattle\t1 350\n",
    ] {
        let files = transport(capacity, DEMAND, COST.rsplit_once("San Diego").unwrap().0);
        assert_eq!(crate::TransportData::read(&files).unwrap().capacity["Seattle"], 1350.0);
    }
}

#[test]
fn json_as_nested_objects_rows_or_records() {
    let json = r#"{
        "capacity": [["Seattle", 350], ["San Diego", 600]],
        "demand": [{"market": "New York", "demand": 325}, {"demand": 300, "market": "Chicago"}, {"market": "Miami", "demand": 275}],
        "cost": {"Seattle": {"New York": 2.5, "Chicago": 1.7, "Miami": 1.8}, "San Diego": {"Miami": 1.4, "New York": 3.5, "Chicago": 1.9}}
    }"#;
    assert_solves(folder(&[("data.json", json)]).path().join("data.json"));
}

model! {
    Shop {
        set Goods;
        set Days: u32;
        param price[Goods];
        param most[Goods] default 10;
        param is_open[Days]: bool;
        param budget;
        param favourite in Goods;
        var buy[g in Goods] >= 0, <= most[g];
        maximize joy: buy[favourite] + sum(is_open[d] for d in Days);
        constraint spend: sum(price[g] * buy[g] for g in Goods) <= budget;
    }
}

#[test]
fn shared_tables_scalars_and_defaults() {
    let files = folder(&[
        ("catalogue.csv", "good,note,price,most\ntea,loose,2,\njam,,3,4\n"),
        ("is_open.csv", "day,is open\n1,yes\n2,FALSE\n"),
        ("settings.csv", "name,value\nBudget,100\nfavourite,tea\n"),
    ]);
    let data = ShopData::read(&files).unwrap();
    assert_eq!(data.goods.iter().collect::<Vec<_>>(), ["tea", "jam"]);
    assert_eq!((data.most.get("tea"), data.most.get("jam"), data.budget), (None, Some(&4.0), 100.0));
    assert_eq!(Shop::new(data).unwrap().solve().unwrap().objective(), 11.0);
}
