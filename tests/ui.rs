//! What the compiler says about faulty models. `TRYBUILD=overwrite cargo test --test ui` records new messages.

use std::fs;
use std::path::Path;

#[test]
fn faulty_models_get_their_messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

#[test]
fn the_manual_quotes_real_messages() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let recorded: String = fs::read_dir(root.join("tests/ui"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "stderr"))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let page = fs::read_to_string(root.join("docs/checks.md")).unwrap();
    let blocks = page.split("```text\n").skip(1).filter_map(|rest| rest.split("```").next());
    let messages: Vec<&str> = blocks.flat_map(|block| block.split("\n\n")).collect();
    assert!(!messages.is_empty());
    for message in messages {
        assert!(recorded.contains(message), "no case in tests/ui gives:\n{message}");
    }
}
