//! No reader panics or hangs on a damaged file.

use crate::FORMS;

fn corrupt(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    const PIECES: [&str; 14] = [",", ";", "\"", "\n", "\r", "\t", "{", "]", "null", "1e999", "-", "\u{feff}", "é", "'"];
    for _ in 0..random.usize(1..5) {
        let at = random.usize(..=bytes.len());
        let end = bytes.len().min(at + random.usize(..20));
        match random.u8(..6) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => bytes.extend_from_within(at..end),
            3 => drop(bytes.splice(at..bytes.len().min(at + 1), [random.u8(..)])),
            _ => drop(bytes.splice(at..at, random.choice(PIECES).unwrap().bytes())),
        }
    }
}

#[test]
fn damaged_files_are_read_or_refused() {
    let (mut random, mut outcomes) = (fastrand::Rng::with_seed(7), [0; 2]);
    for entry in lp_models::gallery().iter().filter(|entry| entry.name() != "diet") {
        for form in FORMS {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join(form);
            entry.write_sample(&path).unwrap();
            let mut files: Vec<_> =
                path.read_dir().map_or(vec![path.clone()], |all| all.map(|it| it.unwrap().path()).collect());
            files.sort();
            for _ in 0..if form.ends_with("xlsx") { 20 } else { 150 } {
                let file = random.choice(&files).unwrap();
                let sound = std::fs::read(file).unwrap();
                let mut damaged = sound.clone();
                corrupt(&mut damaged, &mut random);
                std::fs::write(file, damaged).unwrap();
                let outcome = entry.build_from(&path);
                assert!(outcome.as_ref().err().is_none_or(|error| !error.to_string().is_empty()));
                outcomes[usize::from(outcome.is_ok())] += 1;
                std::fs::write(file, sound).unwrap();
            }
        }
    }
    assert!(outcomes.iter().all(|count| *count > 100), "{outcomes:?}");
}
