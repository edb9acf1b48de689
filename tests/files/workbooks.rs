//! What only a workbook can do.

use rust_xlsxwriter::{Format, Formula, Workbook};

use crate::{CAPACITY, COST, DEMAND, assert_clean, assert_told, fill};

struct Saved(tempfile::TempDir, std::path::PathBuf);

impl AsRef<std::path::Path> for Saved {
    fn as_ref(&self) -> &std::path::Path {
        assert!(self.0.path().exists());
        &self.1
    }
}

fn workbook(sheets: &[(&str, &str)], edit: impl FnOnce(&mut Workbook)) -> Saved {
    let (mut workbook, folder) = (Workbook::new(), tempfile::tempdir().unwrap());
    sheets
        .iter()
        .for_each(|(name, text)| fill(workbook.add_worksheet().set_name(*name).unwrap(), &text.replace(',', "|")));
    edit(&mut workbook);
    let path = folder.path().join("data.xlsx");
    workbook.save(&path).unwrap();
    Saved(folder, path)
}

fn transport(cost: &str, edit: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Saved {
    workbook(&[("cost", cost), ("capacity", CAPACITY), ("demand", DEMAND)], |it| {
        edit(it.worksheet_from_index(0).unwrap())
    })
}

const BLENDING: [(&str, &str); 3] =
    [("alloys", "alloy,price\nscrap,2\ningot,5"), ("Metals", "metal\nlead"), ("scalars", "order,1000")];

#[test]
fn a_hidden_sheet_never_wins() {
    let with = |more: &[(&str, &str)]| {
        workbook(&[&BLENDING, more].concat(), |it| _ = it.worksheet_from_index(3).unwrap().set_hidden(true))
    };
    assert_told("blending", with(&[("old", "alloy,stock\nscrap,10")]), Some(2000.0), &["sheet \"old\"", "hidden"]);
    assert_told(
        "blending",
        with(&[("stock", "alloy,kg\nscrap,10"), ("Stock levels", "alloy,kg\nscrap,400")]),
        Some(3800.0),
        &["hidden"],
    );
    assert_told("blending", with(&[("stock", "alloy,kg\nscrap,400")]), Some(3800.0), &["taken from this hidden sheet"]);
}

#[test]
fn hidden_and_struck_out_cells_are_pointed_out() {
    assert_told(
        "transportation",
        transport(COST, |it| _ = it.set_row_hidden(2)),
        Some(1762.5),
        &["row 3: this row is hidden"],
    );
    assert_told(
        "transportation",
        transport(COST, |it| _ = it.set_column_hidden(2)),
        Some(1762.5),
        &["(C): this column is hidden"],
    );
    let struck = Format::new().set_font_strikethrough();
    assert_told(
        "transportation",
        transport(COST, |it| _ = it.write_with_format(1, 0, "Seattle", &struck)),
        Some(1762.5),
        &["row 2, column 1 (A): this is struck out"],
    );
}

#[test]
fn a_formula_saved_with_a_placeholder() {
    let cost = COST.replace("2.5", "=5/2");
    assert_told(
        "transportation",
        transport(&cost, |_| {}),
        None,
        &["row 2, column 2 (B)", "formula has no saved result"],
    );
    let computed = |it: &mut rust_xlsxwriter::Worksheet| _ = it.write(1, 2, Formula::new("=17/10").set_result("1.7"));
    assert_told(
        "transportation",
        transport(&cost, computed),
        Some(950.0),
        &["row 2, column 2 (B)", "saved result is 0"],
    );
    assert_clean(
        "transportation",
        transport(&format!("{COST}Total,=SUM(B2:B3),=SUM(C2:C3),=SUM(D2:D3)"), |_| {}),
        1762.5,
    );
}

#[test]
fn merged_labels_headings_and_values() {
    let merge = |sheet: &mut rust_xlsxwriter::Worksheet, [a, b, c, d]: [u16; 4], text: &str| {
        sheet.merge_range(a.into(), b, c.into(), d, text, &Format::new()).unwrap();
    };
    let long = "plant,market,cost\n,New York,2.5\n,Chicago,1.7\n,Miami,1.8\n,New York,3.5\n,Chicago,1.9\n,Miami,1.4";
    let labels = transport(long, |it| {
        merge(it, [1, 0, 3, 0], "Seattle");
        merge(it, [4, 0, 6, 0], "San Diego");
    });
    assert_clean("transportation", labels, 1762.5);
    let headings = transport(&format!("\n\n{COST}"), |it| {
        merge(it, [0, 0, 0, 3], "Freight");
        merge(it, [1, 0, 2, 0], "Plant");
        merge(it, [1, 1, 1, 3], "Market");
    });
    assert_clean("transportation", headings, 1762.5);
    let values = workbook(&[&BLENDING[..], &[("stock", "alloy,stock\ningot\nscrap")]].concat(), |it| {
        let sheet = it.worksheet_from_index(3).unwrap();
        merge(sheet, [1, 1, 2, 1], "");
        sheet.write(1, 1, 600).unwrap();
    });
    assert_clean("blending", values, 3200.0);
}

#[test]
fn numbers_as_text_with_an_open_mark() {
    let sheets = [("cost", COST), ("demand", DEMAND), ("capacity", &CAPACITY.replace("600", "'1.500"))];
    assert_told("transportation", workbook(&sheets, |_| {}), None, &["row 3", "could be 1.5 or 1500"]);
}

#[test]
fn a_cell_in_the_far_corner() {
    assert_told(
        "transportation",
        transport(COST, |it| _ = it.write(1_048_575, 16_383, "x")),
        None,
        &["row 1048576 and column XFD", "limit"],
    );
}

#[test]
fn a_unit_in_a_number_format() {
    let with = |sheet: usize, (row, value): (u32, f64), format: &str| {
        workbook(&BLENDING, |it| {
            let format = Format::new().set_num_format(format);
            it.worksheet_from_index(sheet).unwrap().write_with_format(row, 1, value, &format).unwrap();
        })
    };
    let told = ["row 1, column 2 (B)", "number format is \"t\"", "`order` is declared in `kg`"];
    assert_told("blending", with(2, (0, 1.0), "0.0 \"t\""), Some(2.0), &told);
    assert_told("blending", with(0, (2, 5.0), "0.00 [$€-407]"), Some(2000.0), &["row 3", "\"€\"", "`price`"]);
    assert_clean("blending", with(0, (1, 2.0), "\"$\"0.00\"/kg\""), 2000.0);
    assert_told("blending", with(2, (0, 0.25), "[h]:mm"), Some(0.5), &["holds a duration", "6:00 is 0.25"]);
    // The comma shows 1000 as 1.0 t.
    assert_clean("blending", with(2, (0, 1000.0), "0.0,\" t\""), 2000.0);
}
