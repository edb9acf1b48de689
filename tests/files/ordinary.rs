//! Layouts that a person reads in one way only give the clean answer, and no warning.

use crate::{CAPACITY, COST, DEMAND, assert_clean, factory, folder, transport};

#[test]
fn titles_footnotes_and_turned_matrices() {
    for cost in [
        format!("Freight rates,,,Dec 2026\n\n{COST}\nSource: the carriers\n* Miami is an estimate\n"),
        format!("Freight rates,,,2026\n{COST}Prepared by:,the sales office\n"),
        ",SAN DIEGO,SEATTLE\nMIAMI,1.4,1.8\nNEW YORK,3.5,2.5\nCHICAGO,1.9,1.7\n".to_owned(),
        format!(",Markets,,\n{COST}"),
        "Plant,Cost,,\n,New York,Chicago,Miami\nSeattle,2.5,1.7,1.8\nSan Diego,3.5,1.9,1.4\n".to_owned(),
        COST.replace(",2.5", ",USD 2.5").replace(",1.7", ",$1.70").replace("1.4", "1.4 USD"),
    ] {
        assert_clean("transportation", transport(CAPACITY, DEMAND, &cost), 1762.5);
    }
}

#[test]
fn one_index_across_the_top() {
    for demand in ["New York,Chicago,Miami\n325,300,275\n", "market,New York,Chicago,Miami\ntonnes,325,300,275\n"] {
        assert_clean("transportation", transport(CAPACITY, demand, COST), 1762.5);
    }
}

#[test]
fn a_numbered_heading_is_a_label_or_one_of_two_indices() {
    lp_dsl::model! {
        Roads {
            set Cities;
            param length[Cities, Cities];
            var used[Cities, Cities] >= 0;
            minimize all: sum(length[i, j] * used[i, j] for i in Cities, j in Cities);
        }
    }
    for (text, from, to) in [
        (",city1,city2\ncity1,0,7\ncity2,9,0\n", "city1", "city2"),
        ("id,city1,city2,km\n5,1,1,0\n6,1,2,7\n7,2,1,9\n8,2,2,0\n", "1", "2"),
    ] {
        let (data, account) = RoadsData::read_with_account(folder(&[("length.csv", text)])).unwrap();
        let entries: Vec<_> = data.length.iter().map(|((i, j), km)| (i.to_string(), j.to_string(), *km)).collect();
        assert_eq!((entries.len(), &entries[1], account.warnings()), (4, &(from.into(), to.into(), 7.0), &[][..]));
    }
}

#[test]
fn reports_of_other_programs() {
    for demand in [
        "market|demand\n------|------\nNew York|325\nChicago|300\nMiami|275\n\n(3 rows affected)\n",
        "market,demand\nNew York,325\nPage 1 of 2\n\nmarket,demand\nChicago,300\nMiami,275\n",
        ",demand\n,sum\nmarket,\nNew York,325\nChicago,300\nMiami,275\n",
        &format!("{DEMAND}Overall,900\n"),
    ] {
        assert_clean("transportation", transport(CAPACITY, demand, COST), 1762.5);
    }
    let sheets = [("Q3-capacity.csv", CAPACITY), ("Q3-demand.csv", DEMAND), ("Q3-cost.csv", COST)];
    assert_clean("transportation", folder(&sheets), 1762.5);
}

#[test]
fn arcs_run_the_way_that_their_headings_say() {
    for capacity in ["Receiver,Sender,capacity\na,s,5\nt,a,3\nt,s,1\n", "From \\ To,s,a,t\ns,-,5,1\na,,-,3\nt,,,-\n"] {
        assert_clean("max-flow", folder(&[("capacity.csv", capacity), ("scalars.csv", "source,s\nsink,t\n")]), 4.0);
    }
}

#[test]
fn all_on_one_sheet() {
    let tableau = "cost,New York,Chicago,Miami,Capacity\nSeattle,2.5,1.7,1.8,350\nSan Diego,3.5,1.9,1.4,600\nDemand,325,300,275,\n";
    let flat = "plant,market,cost,capacity,demand\nSeattle,New York,2.5,350,325\nSeattle,Chicago,1.7,350,300\nSeattle,Miami,1.8,350,275\n\
                San Diego,New York,3.5,600,325\nSan Diego,Chicago,1.9,600,300\nSan Diego,Miami,1.4,600,275\n";
    for sheet in [tableau, flat, &format!("{CAPACITY}\n{DEMAND}\nCost\n{COST}")] {
        assert_clean("transportation", folder(&[("plan.csv", sheet)]), 1762.5);
    }
}

#[test]
fn periods_across_and_scalars_in_any_shape() {
    let across = "period,1,2\ndemand,10,30\ncost,2,5\n";
    for scalars in [
        "horizon,holding,opening,capacity\n2,1,0,100\n",
        "name,last year,value\nhorizon,3,2\nholding,2,1\nopening,5,-\ncapacity,90,100\n",
        ",0\nhorizon,2.0\nholding,1.0\nopening,0.0\ncapacity,100.0\n",
    ] {
        assert_clean("lot-sizing", folder(&[("data.csv", across), ("scalars.csv", scalars)]), 110.0);
    }
    for sheet in [
        "period,demand,cost,horizon,holding,opening,capacity\n1,10,2,2,1,0,100\n2,30,5,,1,,100\n",
        &format!("horizon,2\nholding,1\nopening,0\ncapacity,100\n\n{across}"),
    ] {
        assert_clean("lot-sizing", folder(&[("data.csv", sheet)]), 110.0);
    }
}

#[test]
fn one_member_in_several_spellings() {
    for [first, second, third] in [
        ["2027-01-01 00:00:00", "2027-02-01T00:00:00", "2027/03/01"],
        ["01/01/2027", "01/02/2027", "01/03/2027"],
        ["Jan 2027", "1.2.2027", "46447"],
    ] {
        let files = factory(&format!("month,product,market\n{first},pump,5\n{second},pump,5\n{third},pump,50\n"));
        std::fs::write(files.path().join("Months.csv"), "month\n2027-01-01\n2027-02-01\n2027-03-01\n").unwrap();
        assert_clean("factory", files, 285.0);
    }
    let files = transport(
        "plant,capacity\n3.0,350\n4.0,600\n",
        DEMAND,
        &COST.replace("Seattle", "3").replace("San Diego", "4"),
    );
    assert_clean("transportation", &files, 1762.5);
    assert_eq!(crate::TransportData::read(&files).unwrap().plants.iter().collect::<Vec<_>>(), ["3", "4"]);
}

#[test]
fn members_named_like_headings_and_parameters() {
    let files = [
        ("Nodes.csv", "Nodes\nNotes\nsource\nsink\n"),
        ("Arcs.csv", "Nodes,Nodes 2\nsource,Notes\nNotes,sink\n"),
        ("capacity.csv", "Nodes,Nodes 2,capacity\nsource,Notes,5\nNotes,sink,3\n"),
        ("scalars.csv", "name,value\nsource,source\nsink,sink\n"),
    ];
    assert_clean("max-flow", folder(&files), 3.0);
    let files = transport(&CAPACITY.replace("Seattle", "Markets"), DEMAND, &COST.replace("Seattle", "Markets"));
    std::fs::write(files.path().join("Plants.csv"), "Plants\nMarkets\nSan Diego\n").unwrap();
    assert_clean("transportation", files, 1762.5);
}

#[test]
fn words_for_no_limit() {
    for word in ["unlimited", "No limit", "none"] {
        let stock = format!("alloy,stock\nscrap,400\ningot,{word}\n");
        assert_clean("blending", crate::blending(&[("stock.csv", &stock)]), 3800.0);
    }
}
