//! What the compiler says about faulty models. `TRYBUILD=overwrite cargo test --test ui` records new messages.

#[test]
fn faulty_models_get_their_messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
