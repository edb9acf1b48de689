//! The data of parts: under qualified names, in tables that are named after their uses, and nested in JSON.

use lp_dsl::{model, part};

use crate::{FORMS, folder};

part! {
    Plant(set Hours) {
        param capacity;
        param price default 0;
        param share[Hours] default 1;
        part boiler: Tank;
    }

    Tank {
        param capacity default 7;
    }

    Steps {
        set Steps;
        param width[Steps];
    }
}

model! {
    #[allow(unused)]
    Grid {
        set Fuels;
        set Day = 1..=2;
        part plant[Fuels]: Plant(Day);
        part battery: Tank;
    }

    #[allow(unused)]
    Curves {
        set Units;
        part unit[Units]: Steps;
    }
}

const EXPECTED: &str = "{\"coal\", \"gas\"} GridPlantData { capacity: {\"coal\": 5, \"gas\": 10}, price: {\"gas\": 40}, \
    share: {\"gas, 2\": 0.5}, boiler: GridPlantBoilerData { capacity: {\"coal\": 1} } } GridBatteryData { capacity: 3 }";

#[track_caller]
fn assert_reads(path: impl AsRef<std::path::Path>) -> GridData {
    let (data, account) = GridData::read_with_account(path).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(format!("{:?} {:?} {:?}", data.fuels, data.plant, data.battery), EXPECTED);
    assert_eq!(account.warnings(), []);
    data
}

#[test]
fn a_declaration_is_a_table_or_a_column_of_its_use_s_table() {
    let share = ("plant.share.csv", "fuel,day,share\ngas,2,0.5\n");
    let data = assert_reads(folder(&[
        ("plant.capacity.csv", "fuel,value\ncoal,5\ngas,10\n"),
        ("price.csv", "fuel,price\ngas,40\n"),
        share,
        ("plant.boiler.csv", "fuel,capacity\ncoal,1\n"),
        ("scalars.csv", "name,value\nbattery.capacity,3\n"),
    ]));
    for battery in ["name,value\ncapacity,3\n", "capacity\n3\n"] {
        for name in ["plant.csv", "Plants.csv"] {
            let plant = (name, "fuel,capacity,price,boiler.capacity\ncoal,5,,1\ngas,10,40,\n");
            assert_reads(folder(&[plant, share, ("battery.csv", battery)]));
        }
    }
    for form in FORMS {
        let home = tempfile::tempdir().unwrap();
        data.write(home.path().join(form)).unwrap();
        assert_reads(home.path().join(form));
    }
}

#[test]
fn labels_and_names_nest_either_way_in_json() {
    for plant in [
        r#"{"coal": {"capacity": 5, "boiler": {"capacity": 1}}, "gas": {"capacity": 10, "price": 40, "share": {"2": 0.5}}}"#,
        r#"{"capacity": {"coal": 5, "gas": 10}, "price": {"gas": 40}, "share": {"gas": {"2": 0.5}}, "boiler": {"capacity": {"coal": 1}}}"#,
        r#"[{"fuel": "coal", "capacity": 5, "boiler.capacity": 1}, {"fuel": "gas", "capacity": 10, "price": 40}], "plant.share": [["gas", 2, 0.5]]"#,
    ] {
        let text = format!(r#"{{"plant": {plant}, "battery": {{"capacity": 3}}}}"#);
        assert_reads(folder(&[("a.json", &text)]).path().join("a.json"));
    }
}

#[test]
fn a_name_that_several_uses_have_is_never_guessed() {
    let error = GridData::read(folder(&[("fuels.csv", "fuel\ncoal\n"), ("battery.csv", "fuel,capacity\ncoal,5\n")]));
    assert!(error.unwrap_err().to_string().contains("no table for the parameter `plant.capacity`"));
    for files in [
        ("plant.csv", "fuel,capacity,prcie\ncoal,5,9\n"),
        ("a.json", r#"{"plant": {"coal": {"capacity": 5, "prcie": 9}}}"#),
    ] {
        let error = GridData::read(folder(&[files])).unwrap_err();
        assert!(error.to_string().contains("did you mean `plant.price`?"), "{error}");
        assert!(!error.to_string().contains("battery"), "{error}");
    }
}

#[test]
fn a_set_of_an_indexed_use_is_an_indexed_set() {
    for file in [
        ("unit.csv", "unit,step,width\na,x,1\nb,y,2\nb,x,3\n"),
        (
            "a.json",
            r#"{"unit": {"a": {"Steps": ["x"], "width": {"x": 1}}, "b": {"Steps": ["y", "x"], "width": {"y": 2, "x": 3}}}}"#,
        ),
    ] {
        let data = CurvesData::read(folder(&[file])).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(data.unit.steps, [("a", "x"), ("b", "y"), ("b", "x")].into());
        for form in FORMS {
            let home = tempfile::tempdir().unwrap();
            data.write(home.path().join(form)).unwrap();
            assert_eq!(CurvesData::read(home.path().join(form)).unwrap().unit.width.get(("b", "x")), Some(&3.0));
        }
    }
}

#[test]
fn the_rows_of_a_use_s_table_are_its_own_whatever_else_has_their_names() {
    part! { Cell { param size default 7; param price default 2; } }
    model! {
        #[allow(unused)]
        Site {
            set Fuels;
            param price[Fuels] default 1;
            part battery: Cell;
        }
    }
    let data = SiteData::read(folder(&[("fuels.csv", "fuel\ncoal\n"), ("battery.csv", "size,3\nprice,4\n")])).unwrap();
    assert_eq!((data.battery.size, data.battery.price), (Some(3.0), Some(4.0)));
}

#[test]
fn the_template_of_the_energy_system_reads_back_although_hours_is_a_set_and_a_parameter() {
    use lp_models::energy_system::{EnergySystem, EnergySystemData, synthetic};
    for (form, hours) in FORMS.iter().zip([5, 2, 3]) {
        let (home, model) = (tempfile::tempdir().unwrap(), EnergySystem::new(synthetic(2, hours, 1)).unwrap());
        model.data().write(home.path().join(form)).unwrap();
        let again = EnergySystem::new(EnergySystemData::read(home.path().join(form)).unwrap()).unwrap();
        assert_eq!((again.expanded().to_string(), again.warnings()), (model.expanded().to_string(), Vec::new()));
    }
}
