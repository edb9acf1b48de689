//! Indexed sets in each shape that people give them, and sets that the files may leave out.

use lp_dsl::{Set, Table, model};

use crate::{FORMS, folder};

model! {
    #[allow(unused)]
    Project {
        set Tasks;
        set Before[Tasks] in Tasks;
        param days[Tasks];
    }

    #[allow(unused)]
    Lags {
        set Jobs: u32;
        set After[Jobs] in Jobs;
        param size[Jobs];
        param lag[j in Jobs, k in After[j]];
    }

    #[allow(unused)]
    Numbered {
        set Jobs: u32;
        set Before[Jobs] in Jobs default {};
        param size[Jobs];
    }

    #[allow(unused)]
    Routes {
        set Ports;
        set Legs[Ports] in (Ports, Ports);
        param fee[Ports];
    }

    #[allow(unused)]
    Crews {
        set Crews;
        set Skills;
        set Has[Crews] in Skills;
    }

    #[allow(unused)]
    Optional {
        set Plants;
        set Modes default {"road", "rail"};
        set Open in Plants default Plants;
        set Cuts: usize default {};
        set Feeds[Plants] in Plants default {};
        param size[Plants];
        param limit[Cuts];
    }
}

const DAYS: &str = "task,days\ndig,4\npour,3\nframe,6\nroof,2\n";
const BEFORE: [(&str, &str); 4] = [("pour", "dig"), ("frame", "pour"), ("roof", "frame"), ("roof", "dig")];

#[track_caller]
fn assert_reads(path: impl AsRef<std::path::Path>, shown: &str) {
    let (data, account) = ProjectData::read_with_account(path).unwrap_or_else(|error| panic!("{shown}\n{error}"));
    let sorted = |set: &Set<(String, String)>| set.iter().collect::<std::collections::BTreeSet<_>>();
    assert_eq!((sorted(&data.before), data.before.len()), (sorted(&BEFORE.into()), 4), "{shown}");
    assert!(data.tasks.len() == 4 && account.warnings().is_empty(), "{shown}\n{:?}", account.warnings());
}

#[test]
fn it_is_read_from_a_table_of_its_own() {
    for table in [
        "task,before\npour,dig\nframe,pour\nroof,frame\nroof,dig\n",
        "before,task\ndig,pour\npour,frame\nframe,roof\ndig,roof\n",
        "task,predecessor\ndig,\npour,dig\nframe,pour\nroof,frame\n,dig\n",
        "pour,dig\nframe,pour\nroof,frame\nroof,dig\n",
        "task,needs\ndig,-\npour,dig\nframe,pour\nroof,\"frame, dig\"\n",
        "task,before\ndig,[]\npour,['dig']\nframe,['pour']\nroof,\"['frame', 'dig']\"\n",
        "pour,dig\nframe,pour\nroof,frame,dig\n",
        "dig\npour,dig\nframe,pour\nroof,frame,dig\n",
        "task,before 1,before 2\ndig,,\npour,dig,\nframe,pour,\nroof,frame,dig\n",
        "task,needs\npour,dig\nframe,pour\nroof,frame,dig\n",
        "task,dig,pour,frame\npour,yes,no,no\nframe,no,yes,no\nroof,yes,no,yes\n",
        "successor,predecessor\npour,dig\nframe,pour\nroof,frame\nroof,dig\n",
        "predecessor,successor\ndig,pour\npour,frame\nframe,roof\ndig,roof\n",
        "dig,task,pour,frame\nx,pour,,\n,frame,x,\nx,roof,,x\n",
        "task,other,before\npour,dig,yes\nframe,pour,yes\nframe,dig,no\nroof,frame,yes\nroof,dig,yes\n",
        "task,other,before\npour,dig,1\nframe,pour,1\nframe,dig,0\nroof,frame,1\nroof,dig,1\n",
        "predecessor \\ task,pour,frame,roof\ndig,x,,x\npour,,x,\nframe,,,x\n",
        "Before \\ Tasks,pour,frame,roof\ndig,x,,x\npour,,x,\nframe,,,x\n",
        "Tasks \\ Before,dig,pour,frame\npour,x,,\nframe,,x,\nroof,x,,x\n",
        "task,before\ndig\npour,dig\nframe,pour\nroof,frame,dig\n",
        ",dig,pour,frame,roof\ndig,,,,\npour,x,,,\nframe,,x,,\nroof,x,,X,\n",
        "task,dig,pour,frame,roof\ndig,0,0,0,0\npour,1,0,0,0\nframe,0,1,0,0\nroof,1,0,1,0\n",
    ] {
        assert_reads(folder(&[("days.csv", DAYS), ("before.csv", table)]), table);
    }
}

#[test]
fn it_is_read_from_a_column_beside_the_parameters() {
    for list in ["frame;dig", "\"Frame, dig\"", "frame dig", "frame | dig", "\"frame\ndig\""] {
        let table = format!("Task,Before,Days\ndig,,4\npour,dig,3\nframe,pour,6\nroof,{list},2\n");
        assert_reads(folder(&[("tasks.csv", &table)]), &table);
    }
}

#[test]
fn it_is_read_from_json() {
    let days = r#""days": {"dig": 4, "pour": 3, "frame": 6, "roof": 2}"#;
    let records = [("dig", ""), ("pour", r#""dig""#), ("frame", r#""pour""#), ("roof", r#""frame", "dig""#)];
    let listed =
        records.map(|(task, list)| format!(r#"{{"task": "{task}", "days": 1, "before": [{list}]}}"#)).join(",");
    let keyed = records.map(|(task, list)| format!(r#""{task}": {{"days": 1, "before": [{list}]}}"#)).join(",");
    for text in [
        format!(r#"{{{days}, "before": {{"dig": [], "pour": ["dig"], "frame": ["pour"], "roof": ["frame", "dig"]}}}}"#),
        format!(r#"{{{days}, "before": {{"pour": "dig", "frame": ["pour"], "roof": ["frame", "dig"], "dig": null}}}}"#),
        format!(r#"{{{days}, "before": [["pour", "dig"], ["frame", "pour"], ["roof", "frame"], ["roof", "dig"]]}}"#),
        format!(r#"{{{days}, "before": [["pour", ["dig"]], ["frame", ["pour"]], ["roof", ["frame", "dig"]]]}}"#),
        format!(
            r#"{{{days}, "before": {{"task": ["pour", "frame", "roof", "roof"], "before": ["dig", "pour", "frame", "dig"]}}}}"#
        ),
        format!(r#"{{"tasks": [{listed}]}}"#),
        format!(r#"{{"tasks": {{{keyed}}}}}"#),
    ] {
        assert_reads(folder(&[("a.json", &text)]).path().join("a.json"), &text);
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn it_is_read_from_a_workbook() {
    let (home, mut book) = (tempfile::tempdir().unwrap(), rust_xlsxwriter::Workbook::new());
    crate::fill(
        book.add_worksheet(),
        "House\n\nTask|Days|Before\ndig|4|none\npour|3|dig\nframe|6|pour\nroof|2|frame, dig",
    );
    book.save(home.path().join("a.xlsx")).unwrap();
    assert_reads(home.path().join("a.xlsx"), "the workbook");
}

#[test]
fn a_slip_in_a_list_is_an_error_at_its_cell() {
    let error = ProjectData::read(folder(&[("tasks.csv", "task,days,before\ndig,4,\npour,3,dig\nroof,2,dig; puor\n")]))
        .unwrap_err();
    for part in ["tasks.csv", "4", "\"puor\" is not a member of `Tasks`", "did you mean \"pour\"?"] {
        assert!(error.to_string().contains(part), "{error}");
    }
}

#[test]
fn a_member_with_a_comma_is_whole_where_it_is_known_and_in_doubt_elsewhere() {
    let has = ("has.csv", "crew,has\nred,\"cut, weld\"\nblue,paint\n");
    let (data, account) = CrewsData::read_with_account(folder(&[has])).unwrap();
    assert_eq!(data.skills, ["cut", "weld", "paint"].into());
    assert!(account.warnings()[0].to_string().contains("\"cut, weld\" is taken as 2 members of `Has`"));
    let (data, account) =
        CrewsData::read_with_account(folder(&[has, ("skills.csv", "skill\n\"cut, weld\"\npaint\n")])).unwrap();
    assert_eq!((data.has, account.warnings()), ([("red", "cut, weld"), ("blue", "paint")].into(), &[][..]));
}

#[test]
fn whole_numbers_are_listed_too_and_a_parameter_over_the_set_gives_its_tuples() {
    let lag = ("lag.csv", "job,after,lag\n1,2,5\n1,3,6\n2,3,7\n");
    for jobs in [
        "job,size\n1,9\n2,9\n3,9\n",
        "job,size,after\n1,9,\"2,3\"\n2,9,3\n3,9,\n",
        "job,size,after\n1,9,2 3\n2,9,3\n3,9,\n",
    ] {
        let data = LagsData::read(folder(&[("jobs.csv", jobs), lag])).unwrap_or_else(|error| panic!("{jobs}{error}"));
        assert_eq!(
            (data.after, data.lag.get((1_u32, 3_u32))),
            ([(1_u32, 2_u32), (1, 3), (2, 3)].into(), Some(&6.0)),
            "{jobs}"
        );
    }
}

#[test]
fn rows_of_whole_numbers_are_lists_even_where_they_count_up() {
    for after in ["1,2,3\n2,3\n", "3\n1,2,3\n2,3\n", "job,after\n1,2,3\n2,3\n", "job,1,2,3\n1,0,1,1\n2,0,0,1\n"] {
        let others = [("jobs.csv", "job,size\n1,9\n2,9\n3,9\n"), ("lag.csv", "job,after,lag\n1,2,5\n1,3,6\n2,3,7\n")];
        let data = LagsData::read(folder(&[others[0], others[1], ("after.csv", after)]));
        let data = data.unwrap_or_else(|error| panic!("{after}{error}"));
        assert_eq!(data.after, [(1_u32, 2_u32), (1, 3), (2, 3)].into(), "{after}");
    }
}

#[test]
fn what_is_written_is_read_back() {
    let labels = ["a, b", "a", "b", "none", "x", "[c]", "1"];
    for before in [labels.map(|label| ("a", label)).into(), [("x", "1")].into(), [("x", "x")].into(), Set::new()] {
        let data = ProjectData { tasks: labels.into(), before, days: Table::in_order([1; 7]) };
        for form in FORMS {
            let home = tempfile::tempdir().unwrap();
            data.write(home.path().join(form)).unwrap();
            assert_eq!(ProjectData::read(home.path().join(form)).unwrap().before, data.before, "{form}");
        }
    }
}

#[test]
fn sets_with_defaults_may_be_left_out() -> Result<(), lp_dsl::Error> {
    let size = ("size.csv", "plant,size\nnorth,1\nsouth,2\n");
    let (data, account) = OptionalData::read_with_account(folder(&[size]))?;
    assert_eq!((account.warnings(), account.inputs()[1].defaults()), (&[][..], 2));
    assert_eq!(data.open, ["north", "south"].into());
    let home = tempfile::tempdir().unwrap();
    data.write(home.path())?;
    for data in [data, OptionalData::read(home.path())?] {
        let data = Optional::new(data)?.data().clone();
        assert_eq!((data.modes, data.open), (["road", "rail"].into(), ["north", "south"].into()));
        assert!(data.cuts.is_empty() && data.feeds.is_empty());
    }

    let data = OptionalData::read(folder(&[size, ("open.csv", "plant\n"), ("limit.csv", "cut,limit\n3,9\n")]))?;
    let data = Optional::new(data)?.data().clone();
    assert_eq!((data.open.len(), data.cuts), (0, [3_usize].into()));

    let error = OptionalData::read(folder(&[size, ("cuts.csv", "cut\n3\n")])).unwrap_err();
    assert!(error.to_string().contains("no table for the parameter `limit`"), "{error}");
    let (_, account) = OptionalData::read_with_account(folder(&[size, ("open plants old.csv", "plant\nnorth\n")]))?;
    assert!(account.warnings()[0].to_string().contains("`Open`"), "{:?}", account.warnings());
    Ok(())
}

fn warnings_of<D>(read: Result<(D, lp_dsl::Account), lp_dsl::Error>) -> (D, String) {
    let (data, account) = read.unwrap_or_else(|error| panic!("{error}"));
    (data, account.warnings().iter().map(ToString::to_string).collect())
}

#[test]
fn a_direction_that_the_headings_do_not_show_is_in_doubt() {
    for header in [
        "from,to",
        "to,from",
        "first,then",
        "task,successor",
        "task,must finish before",
        "task,needed by",
        "task,blocks",
    ] {
        let table = format!("{header}\ndig,pour\n");
        let (_, warnings) =
            warnings_of(ProjectData::read_with_account(folder(&[("days.csv", DAYS), ("before.csv", &table)])));
        assert!(warnings.contains("so that `Before[dig]` has \"pour\""), "{header}: {warnings}");
    }
}

#[test]
fn marks_are_never_taken_for_members() {
    let crews = ("crews.csv", "crew\nred\nblue\n");
    for file in [
        ("has.csv", "Name,cut,weld,Total\nred,1,1,2\nblue,1,0,1\nTotal,2,1,3\n"),
        ("has.csv", "name,cut,weld\nred,✓,✓\nblue,✓,✗\n"),
        ("has.csv", ",red,blue\ncut,x,x\nweld,x,\n"),
        ("has.csv", "crew,skill,has\nred,cut,yes\nred,weld,yes\nblue,cut,yes\nblue,weld,no\n"),
        ("has.json", r#"{"red": {"cut": true, "weld": true}, "blue": {"cut": 1, "weld": 0}}"#),
    ] {
        let (data, warnings) = warnings_of(CrewsData::read_with_account(folder(&[crews, file])));
        let mut has: Vec<_> = data.has.iter().map(|(crew, skill)| format!("{crew} {skill}")).collect();
        has.sort();
        assert_eq!((has.join(", "), warnings), ("blue cut, red cut, red weld".to_owned(), String::new()), "{}", file.1);
        assert_eq!(data.skills, ["cut", "weld"].into(), "{}", file.1);
    }
    for table in ["name,cut,weld\nred,x,x\nblue,x,(x)\n", "name,cut,weld\nred,3,2\nblue,4,0\n"] {
        let error = CrewsData::read(folder(&[crews, ("has.csv", table)])).unwrap_err();
        assert!(error.to_string().contains("is not a mark"), "{error}");
    }
    let has = ("has.csv", "name,cut,weld\nred,good,poor\nblue,poor,good\n");
    assert!(warnings_of(CrewsData::read_with_account(folder(&[crews, has]))).1.contains("\"weld\" is not"));
}

#[test]
fn a_column_of_flags_picks_out_a_subset() {
    let plants = ("plants.csv", "plant,size,open\nnorth,1,no\nsouth,2,yes\neast,3,x\nwest,4,\n");
    let (data, warnings) = warnings_of(OptionalData::read_with_account(folder(&[plants])));
    assert_eq!((data.plants.len(), data.open, warnings), (4, ["south", "east"].into(), String::new()));
}

#[test]
fn a_default_is_in_doubt_beside_unused_labels_of_the_set() {
    let size = ("size.csv", "plant,size\nnorth,1\nsouth,2\n");
    for (files, set) in [
        (&[size, ("running.csv", "plant\nnorth\n")][..], "`Open`"),
        (&[size, ("links.csv", "a,b\nnorth,south\n")], "`Feeds`"),
        (&[("plants.csv", "plant,size,supplies\nnorth,1,south\nsouth,2,\n")], "`Feeds`"),
    ] {
        let (_, warnings) = warnings_of(OptionalData::read_with_account(folder(files)));
        assert!(warnings.contains(set), "{files:?}: {warnings}");
    }
}

#[test]
fn an_empty_file_is_in_doubt() {
    let (_, warnings) = warnings_of(ProjectData::read_with_account(folder(&[("days.csv", DAYS), ("before.csv", "")])));
    assert!(warnings.contains("this is empty, so `Before` has no members"), "{warnings}");
}

const JOBS: (&str, &str) = ("jobs.csv", "job,size\n0,9\n1,9\n2,9\n3,9\n");

#[test]
fn ones_and_zeros_are_marks_only_beside_a_column_of_members() {
    let read = |table| warnings_of(NumberedData::read_with_account(folder(&[JOBS, ("before.csv", table)])));
    let (data, warnings) = read("job,other,before\n3,2,1\n2,3,0\n");
    assert_eq!(data.before, [(3_u32, 2_u32)].into());
    assert!(warnings.contains("is taken as marks"), "{warnings}");
    for table in ["job,before\n3,1\n2,0\n", "job,weight,before\n3,70,1\n2,80,0\n"] {
        assert_eq!(read(table).0.before, [(3_u32, 1_u32), (2, 0)].into(), "{table}");
    }
}

#[test]
fn a_corner_that_names_the_members_leaves_a_doubt() {
    let before = ("before.csv", "predecessor,dig,pour\ndig,,x\npour,,\n");
    let (_, warnings) = warnings_of(ProjectData::read_with_account(folder(&[("days.csv", DAYS), before])));
    assert!(warnings.contains("the rows are taken as the index of `Before`"), "{warnings}");
}

#[test]
fn members_in_a_column_that_is_not_read_get_a_warning() {
    let sets = [("crews.csv", "crew\nred\nblue\n"), ("skills.csv", "skill\ncut\nweld\n")];
    let has = ("has.csv", "crew,main,second\nred,cut,weld\nblue,cut,\n");
    let (_, warnings) = warnings_of(CrewsData::read_with_account(folder(&[sets[0], sets[1], has])));
    assert!(warnings.contains("\"second\" is not used, although it has members of `Skills`"), "{warnings}");

    let tasks = "task,days,before,notes\ndig,4,,by hand\npour,3,dig,\nroof,2,pour,";
    for (note, is_in_doubt) in [("dig", true), ("late", false)] {
        let (_, warnings) =
            warnings_of(ProjectData::read_with_account(folder(&[("tasks.csv", &(tasks.to_owned() + note))])));
        assert_eq!(warnings.contains("although it has members of `Tasks`"), is_in_doubt, "{warnings}");
    }

    for (table, is_in_doubt) in [
        ("job,size,waits for\n1,4,\n2,3,1\n3,2,2\n", true),
        ("job,size,predecessor\n1,4,1\n2,3,1\n3,2,2\n", true),
        ("job,size,priority\n1,4,2\n2,3,1\n3,2,2\n", false),
    ] {
        let (_, warnings) = warnings_of(NumberedData::read_with_account(folder(&[("jobs.csv", table)])));
        assert_eq!(warnings.contains("`Before` takes its default"), is_in_doubt, "{table}{warnings}");
    }
}

#[test]
fn lists_by_position_are_refused() {
    for lists in ["[[], [0], [0, 1]]", "[[1], [2], [0]]"] {
        let text = format!(r#"{{"size": {{"0": 1, "1": 2, "2": 3}}, "before": {lists}}}"#);
        let error = NumberedData::read(folder(&[("a.json", &text)]).path().join("a.json")).unwrap_err();
        assert!(error.to_string().contains("its lists do not say whose they are"), "{error}");
    }
}

#[test]
fn a_missing_set_is_looked_for_by_its_members() {
    for (tasks, help) in [
        ("task,days,depends on\ndig,4,\npour,3,dig\n", "is it the column \"depends on\""),
        ("task,days,dig,pour\ndig,4,,\npour,3,x,\n", "move them to a table of their own, named `Before`"),
    ] {
        let error = ProjectData::read(folder(&[("tasks.csv", tasks)])).unwrap_err();
        assert!(error.to_string().contains(help), "{error}");
    }
    let error = RoutesData::read(folder(&[("ports.csv", "port,fee,legs\na,1,\"(a,b); (b,a)\"\nb,2,\n")])).unwrap_err();
    assert!(error.to_string().contains("cannot list tuples; add a table named `Legs`"), "{error}");
}
