//! Keeps the manual whole: its links lead somewhere, the source that it names exists, and its code is run.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Page {
    path: PathBuf,
    /// All but the blocks of code.
    prose: String,
    programs: Vec<String>,
}

impl Page {
    fn read(path: PathBuf) -> Page {
        let text = fs::read_to_string(&path).unwrap();
        let prose = text.split("```").step_by(2).collect();
        let programs = text.split("```").filter_map(|block| block.strip_prefix("rust\n")).map(str::to_owned).collect();
        Page { path, prose, programs }
    }

    fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }

    /// Whether a heading has this anchor, as GitHub makes them.
    fn has_anchor(&self, anchor: &str) -> bool {
        let headings = self.prose.lines().filter_map(|line| line.strip_prefix('#')?.split_once(' '));
        let mut anchors = headings.map(|(_, heading)| heading.to_lowercase().replace(' ', "-"));
        anchors.any(|it| it.replace(|it: char| !it.is_alphanumeric() && it != '-' && it != '_', "") == anchor)
    }
}

fn readme() -> Page {
    Page::read(Path::new(ROOT).join("README.md"))
}

fn pages() -> Vec<Page> {
    let files = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).map(Page::read).collect()
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages().into_iter().chain([readme()]) {
        for link in page.prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let is_sound = target.exists() && (anchor.is_empty() || Page::read(target).has_anchor(anchor));
            assert!(is_sound, "{} links to {link}", page.name());
        }
    }
}

#[test]
fn the_source_that_a_page_names_exists() {
    // The layering test checks the tables of the architecture page.
    for page in pages().iter().filter(|page| page.name() != "architecture.md") {
        let is_source = |code: &&str| {
            let is_path = code.contains('/') && !code.contains(' ') && *code != "src/main.rs";
            is_path
                && (code.contains("src/") || [".rs", ".py"].iter().any(|end| code.ends_with(end)) || is_folder(code))
        };
        for path in page.prose.split('`').skip(1).step_by(2).filter(is_source) {
            let exists = ["", "lp-core/src"].iter().any(|base| Path::new(ROOT).join(base).join(path).exists());
            assert!(exists, "{} names {path}", page.name());
        }
    }
}

fn is_folder(code: &str) -> bool {
    code.ends_with('/') && code.starts_with(char::is_alphabetic)
}

#[test]
fn every_page_is_listed_and_its_programs_run_as_shown() {
    let (readme, tested) = (readme(), fs::read_to_string(Path::new(ROOT).join("src/manual.rs")).unwrap());
    let library = fs::read_to_string(Path::new(ROOT).join("src/lib.rs")).unwrap();
    for page in pages() {
        let path = format!("docs/{}", page.name());
        assert!(readme.prose.contains(&path), "the README does not list {path}");
        assert!(page.programs.is_empty() || tested.contains(&path) || library.contains(&path), "no test runs {path}");
        for program in &page.programs {
            let has_hidden_lines = program.lines().any(|line| line.starts_with("# "));
            let needs_another_crate = ["lp_core", "lp_models", "tempfile"].iter().any(|name| program.contains(name));
            assert!(program.contains("fn main()") && !has_hidden_lines && !needs_another_crate, "{path}:\n{program}");
        }
    }
}
