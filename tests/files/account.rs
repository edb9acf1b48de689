//! The account of what was read.

use lp_dsl::UnusedKind;
use lp_models::blending::{Blending, BlendingData};

use crate::{blending, folder};

#[test]
fn it_has_each_input_and_each_thing_that_was_not_used() {
    let files = blending(&[
        ("stock.csv", "Yard report\nNo.,alloy,stock,note\n1,scrap,400,wet\n,Total,400,\n\nSource: the yard\n"),
        ("phones.csv", "desk,extension\ngate,north\n"),
        ("logo.png", ""),
    ]);
    let (_, account) = BlendingData::read_with_account(&files).unwrap();
    let short = |text: &str| text.replace(&format!("{}{}", files.path().display(), std::path::MAIN_SEPARATOR), "");
    let inputs: Vec<_> =
        account.inputs().iter().map(|it| (it.name(), it.entries(), it.defaults(), it.source().map(short))).collect();
    assert_eq!(inputs[0], ("Alloys", 2, 0, Some("the labels of `price`".into())));
    assert_eq!(inputs[3], ("stock", 1, 1, Some("stock.csv, C3".into())));
    assert_eq!(inputs[4], ("share", 0, 2, None));
    let unused: Vec<_> = account.unused().iter().map(|it| (it.kind(), short(it.place()))).collect();
    let expected = [
        (UnusedKind::Table, "phones.csv, A1:B2"),
        (UnusedKind::Column, "stock.csv, column 1 (A)"),
        (UnusedKind::Column, "stock.csv, column 4 (D)"),
        (UnusedKind::Row, "stock.csv, row 1"),
        (UnusedKind::Row, "stock.csv, row 4"),
        (UnusedKind::Row, "stock.csv, row 6"),
        (UnusedKind::File, "logo.png"),
    ];
    assert_eq!(unused, expected.map(|(part, place)| (part, place.to_owned())));
    assert_eq!(account.warnings(), []);
}

#[test]
fn the_model_carries_the_warnings_of_its_data() {
    let files = blending(&[("yard.csv", "alloy,on hand\nscrap,400\n")]);
    let mut model = Blending::new(BlendingData::read(&files).unwrap()).unwrap();
    model.update(|data| data.order = 500.0).unwrap();
    assert!(matches!(&model.warnings()[..], [only] if only.to_string().contains("`stock` takes its default")));
    assert_eq!(Blending::new(lp_models::blending::sample()).unwrap().warnings(), []);
}

#[test]
fn so_does_a_model_with_scalars_alone() {
    lp_dsl::model! {
        Stall {
            param price;
            param most default 10;
            var sell <= most;
            maximize income: price * sell;
        }
    }
    let data = StallData::read(folder(&[("settings.csv", "price,2\nlimit,5\n")])).unwrap();
    let warnings = Stall::new(data).unwrap().warnings();
    assert!(warnings[0].to_string().contains("\"limit\" is not used, and `most` takes its default"), "{warnings:?}");
    assert_eq!(Stall::new(StallData { price: 3.0, most: None }).unwrap().warnings(), []);
}

#[test]
fn templates_are_used_whole_and_without_warnings() {
    for (entry, form) in
        lp_models::gallery().iter().flat_map(|entry| crate::FORMS.iter().map(move |form| (entry, form)))
    {
        let folder = tempfile::tempdir().unwrap();
        entry.write_sample(folder.path().join(form)).unwrap();
        let model = entry.build_from(folder.path().join(form)).unwrap();
        let account = model.account().unwrap();
        assert_eq!((account.unused(), account.warnings()), (&[][..], &[][..]), "{} as {form}", entry.name());
    }
}
