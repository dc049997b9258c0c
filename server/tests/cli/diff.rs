//! `diff`, by itself and as git's diff driver.

use std::path::Path;

use expect_test::expect;
use serde_json::json;

use crate::compressed::gzip;
use crate::sandbox::{BINARY, Run, Sandbox, file};

const MANUAL: &str = include_str!("../../../docs/diff.md");

const PUMP: &str = "#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#10=PRODUCT('P-100','pump',$,(#2));
#11=PRODUCT_DEFINITION_FORMATION('',$,#10);
#12=PRODUCT_DEFINITION('design',$,#11,#3);
#20=PRODUCT('P-110','piston',$,(#2));
#21=PRODUCT_DEFINITION_FORMATION('',$,#20);
#22=PRODUCT_DEFINITION('design',$,#21,#3);
#23=PRODUCT_DEFINITION_SHAPE('','',#22);
#24=SHAPE_DEFINITION_REPRESENTATION(#23,#25);
#25=SHAPE_REPRESENTATION('',(#27),#26);
#26=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);
#27=CYLINDRICAL_SURFACE('skirt',#28,40.);
#28=AXIS2_PLACEMENT_3D('',#29,$,$);
#29=CARTESIAN_POINT('',(0.,0.,0.));
#40=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#12,#22,$);";

const MORE: &str = "#41=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12,#22,$);
#50=PRODUCT('P-120','seal',$,(#2));
#51=PRODUCT_DEFINITION_FORMATION('',$,#50);
#52=PRODUCT_DEFINITION('design',$,#51,#3);
#53=NEXT_ASSEMBLY_USAGE_OCCURRENCE('3','',$,#12,#52,$);";

/// With other ids, and in reverse order.
fn exported_again(instances: &str) -> String {
    let renumbered = instances.replace('#', "#7");
    file(&renumbered.lines().rev().collect::<Vec<_>>().join("\n"))
}

fn wider() -> String {
    exported_again(&PUMP.replace("40.)", "42.5)"))
}

fn with_pair(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old.stp", old).write("new.stp", new);
    sandbox
}

/// The text of the manual's first code block in this language.
fn block(language: &str) -> String {
    let manual = MANUAL.replace('\r', "");
    let (_, rest) = manual.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

#[test]
fn files_that_are_the_same_give_no_output() {
    let sandbox = with_pair(file(PUMP), exported_again(PUMP));
    sandbox.run("diff old.stp new.stp").assert_silent();
    sandbox.run_on("diff - new.stp", file(PUMP)).assert_silent();

    let run = sandbox.run("diff --format json old.stp new.stp");
    assert_eq!((run.status, &run.json()["same"]), (0, &json!(true)));
}

#[test]
fn the_example_of_the_manual_is_what_it_prints() {
    let new = format!("{}\n{MORE}", PUMP.replace("40.)", "42.5)"));
    let run = with_pair(file(PUMP), exported_again(&new)).run("diff old.stp new.stp");

    assert_eq!((run.status, &*run.err), (1, ""));
    assert_eq!(
        format!("$ part21 diff old.stp new.stp\n{}", run.out),
        block("console")
    );
}

#[test]
fn json_has_the_attribute_the_values_the_owner_and_both_lines() {
    let run = with_pair(file(PUMP), wider()).run("diff --format json old.stp new.stp");
    let in_manual: serde_json::Value = serde_json::from_str(&block("json")).unwrap();

    assert_eq!(run.status, 1);
    assert_eq!(run.json(), in_manual);
}

#[test]
fn json_says_what_happened_to_products() {
    let sandbox = with_pair(file(PUMP), file(&format!("{PUMP}\n{MORE}")));
    let pump = json!({"id": "P-100", "name": "pump"});
    let piston = json!({"instance": 20, "line": 14, "id": "P-110", "name": "piston"});

    assert_eq!(
        sandbox.run("diff --format json old.stp new.stp").json()["products"],
        json!([
            {
                "change": "added",
                "old": null,
                "new": {"instance": 50, "line": 26, "id": "P-120", "name": "seal"},
                "usages": [{"parent": pump, "quantity": 1.0, "unit": null}],
                "categories": [],
                "included": [51, 52, 53],
            },
            {
                "change": "quantity",
                "old": piston,
                "new": piston,
                "parent": pump,
                "from": {"quantity": 1.0, "unit": null},
                "to": {"quantity": 2.0, "unit": null},
            },
        ])
    );
}

#[test]
fn many_changes_of_a_kind_are_counted_unless_all_are_asked_for() {
    let points = |z: &str| {
        let points = (100..1100).map(|id| format!("#{id}=CARTESIAN_POINT('',({id}.,0.,{z}));\n"));
        points.collect::<String>()
    };
    let new = PUMP.replace("40.)", "42.5)") + "\n" + &points("1.");
    let sandbox = with_pair(file(&format!("{PUMP}\n{}", points("0."))), file(&new));

    expect![[r#"
        --- old.stp
        +++ new.stp

        In 'piston' (P-110)
          changed  CYLINDRICAL_SURFACE 'skirt'  [#27, line 21 → #27, line 21]
                     radius: 40. → 42.5

        Other instances
          changed  CARTESIAN_POINT  [#100, line 25 → #100, line 25]
                     coordinates: (100.,0.,0.) → (100.,0.,1.)
          changed  CARTESIAN_POINT  [#101, line 26 → #101, line 26]
                     coordinates: (101.,0.,0.) → (101.,0.,1.)
          … and 998 more like this

        1001 instances changed; `--verbose` shows every change
    "#]]
    .assert_eq(&sandbox.run("diff old.stp new.stp").out);

    let all = sandbox.run("diff --verbose old.stp new.stp").out;
    assert_eq!(all.matches("coordinates:").count(), 1000);
}

#[test]
fn a_rare_change_is_not_lost_among_those_that_every_product_has() {
    let products = |description: &str| {
        let products =
            (1..100).map(|id| format!("#{id}=PRODUCT('{id}','p{id}',{description},());"));
        products.collect::<String>()
    };
    let old = products("$") + "#100=PRODUCT_DEFINITION_FORMATION('A','old',#77);";
    let new = products("'new'") + "#100=PRODUCT_DEFINITION_FORMATION('A','new',#77);";
    let out = with_pair(file(&old), file(&new))
        .run("diff old.stp new.stp")
        .out;

    assert!(out.contains("description: 'old' → 'new'"), "{out}");
    assert!(
        out.contains("in 91 other products, 91 more: 91 PRODUCT changed"),
        "{out}"
    );
}

#[test]
fn a_moved_point_is_not_lost_among_noise() {
    let points = |z: &str| {
        let points = (1..100).map(|id| format!("#{id}=CARTESIAN_POINT('',({id}.,0.,{z}));\n"));
        points.collect::<String>()
    };
    let new = points("1.E-14").replace("(50.,0.,", "(50.,2.,");

    expect![[r#"
        --- old.stp
        +++ new.stp

        Instances
          changed  CARTESIAN_POINT  [#50, line 57 → #50, line 57]
                     coordinates: (50.,0.,0.) → (50.,2.,1.E-14)
          changed  CARTESIAN_POINT  [#1, line 8 → #1, line 8]
                     coordinates: (1.,0.,0.) → (1.,0.,1.E-14)
          changed  CARTESIAN_POINT  [#2, line 9 → #2, line 9]
                     coordinates: (2.,0.,0.) → (2.,0.,1.E-14)
          … and 96 more like this, each equal to six decimals

        99 instances changed; `--verbose` shows every change
    "#]]
    .assert_eq(
        &with_pair(file(&points("0.")), file(&new))
            .run("diff old.stp new.stp")
            .out,
    );
}

#[test]
fn a_changed_object_comes_before_those_with_only_a_new_global_id() {
    let walls = |export: u32, tag: &str| {
        format!(
            "/* part21: schema=ifc4 */
             #1=IFCWALL('{export}00000000000000000000a',$,'north',$,$,$,$,$,$);
             #2=IFCWALL('{export}00000000000000000000b',$,'south',$,$,$,$,{tag},$);
             #3=IFCPROJECT('{export}00000000000000000000c',$,'house',$,$,$,$,$,$);
             #4=IFCRELAGGREGATES('{export}00000000000000000000d',$,$,$,#3,(#1,#2));"
        )
    };
    let run = with_pair(walls(1, "$"), walls(2, "'W2'")).run("diff old.stp new.stp");
    assert_eq!(run.out.lines().nth(3), Some("In 'south'"), "{}", run.out);
}

#[test]
fn a_list_in_another_order_says_where_each_instance_was() {
    let line = |points: &str| {
        file(&format!(
            "#1=CARTESIAN_POINT('a',(0.,0.)); #2=CARTESIAN_POINT('b',(1.,0.));
             #3=CARTESIAN_POINT('c',(2.,0.)); #4=POLYLINE('',({points}));"
        ))
    };
    let run = with_pair(line("#1,#2"), line("#2,#3")).run("diff old.stp new.stp");

    let values: Vec<&str> = run
        .out
        .lines()
        .filter(|it| it.contains("points["))
        .collect();
    assert!(values[0].ends_with(", which was [2]"), "{}", run.out);
    assert!(!values[1].contains("which was"), "{}", run.out);
}

#[test]
fn a_new_version_is_called_so() {
    let version = |id: &str| file(&PUMP.replace("('',$,#20)", &format!("('{id}',$,#20)")));
    let run = with_pair(version("1"), version("2")).run("diff old.stp new.stp");
    assert!(run.out.contains("(P-110, 2): version 1 → 2"), "{}", run.out);
}

#[test]
fn a_long_value_is_cut_where_it_differs_and_no_control_character_is_printed() {
    let text = |end: &str| file(&format!("#1=VERTEX('{}{end}');", "a".repeat(200)));
    let run = with_pair(text("b"), text(r"\X\1B")).run("diff old.stp new.stp");

    let lead = "a".repeat(20);
    let expected = format!(r"name: …{lead}b' → …{lead}\u{{1b}}'");
    assert!(run.out.contains(&expected), "{}", run.out);
}

#[test]
fn the_encoding_is_ignored_but_bytes_that_cannot_be_decoded_are_not() {
    let text = file("#1=VERTEX('Maß'); #2=VERTEX('Größe für Äpfel ?');");
    let utf16 = format!("\u{FEFF}{text}");
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    with_pair(&text, utf16)
        .run("diff old.stp new.stp")
        .assert_silent();

    let damaged = |byte: u8| -> Vec<u8> {
        let bytes = text.bytes();
        bytes.map(|it| if it == b'?' { byte } else { it }).collect()
    };
    let sandbox = with_pair(damaged(0xFE), damaged(0xFD));
    assert_eq!(sandbox.run("diff old.stp new.stp").status, 1);
    sandbox.run("diff old.stp old.stp").assert_silent();
    assert_ne!(sandbox.run_on("diff old.stp -", damaged(0xFD)).status, 0);
}

#[test]
fn what_could_not_be_read_is_said() {
    let run = Sandbox::with(file("#1=VECTOR('',#9,1.); #2=A(1 2);")).run("diff a.stp a.stp");

    assert_eq!((run.status, &*run.out), (0, ""));
    assert!(run.err.contains("a.stp: 1 statement with a syntax error"));
    assert!(run.err.contains("a.stp: 1 undefined reference"));
}

#[test]
fn status_2_is_for_what_cannot_be_compared() {
    let sandbox = with_pair(file(PUMP), "<html></html>");
    for (arguments, words) in [
        ("old.stp gone.stp", "cannot read gone.stp"),
        ("old.stp new.stp", "new.stp: "),
        ("old.stp", "two files"),
        ("old.stp old.stp old.stp", "two files"),
        ("- -", "only one"),
        ("--git old.stp new.stp", "7 or 9"),
        ("--schema nonsense old.stp old.stp", "nonsense"),
    ] {
        sandbox
            .run(&format!("diff {arguments}"))
            .assert_failed(words);
    }
}

/// A repository that is set up as the manual says.
struct Repository(Sandbox);

impl Repository {
    fn new() -> Repository {
        let repository = Repository(Sandbox::new());
        repository.git(&["init", "--quiet"]);
        repository.git(&["config", "user.name", "Test"]);
        repository.git(&["config", "user.email", "test@example.invalid"]);
        repository.0.write(".gitattributes", block("gitattributes"));

        // The command has one quoted argument, at its end, which every shell reads alike.
        let command = block("sh");
        let (words, quoted) = command.trim_end().split_once('"').unwrap();
        let mut arguments: Vec<&str> = words.split_whitespace().collect();
        arguments.push(quoted.strip_suffix('"').unwrap());
        assert_eq!(arguments[0], "git");
        repository.git(&arguments[1..]);
        repository
    }

    #[track_caller]
    fn git(&self, arguments: &[&str]) -> Run {
        let mut folders = vec![Path::new(BINARY).parent().unwrap().to_owned()];
        folders.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));

        // Under a hook, these would lead git to the repository that the hook is of.
        let mut command = self.0.command("git");
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("GIT_")) {
            command.env_remove(name);
        }
        command.env("PATH", std::env::join_paths(folders).unwrap());
        command.env("GIT_CONFIG_NOSYSTEM", "1");

        let run = self.0.finish(command.args(arguments));
        assert_eq!(run.status, 0, "{run:?}");
        run
    }

    fn commit(&self) {
        self.git(&["add", "--all"]);
        self.git(&["commit", "--quiet", "--message", "Export"]);
    }
}

#[test]
fn the_recipe_for_git_works() {
    let repository = Repository::new();
    let sandbox = &repository.0;
    for name in ["-changed.stp", "parts/the same.STEP", "spoilt.stp"] {
        sandbox.write(name, file(PUMP));
    }
    sandbox.write("deleted.p21", file("#1=VERTEX('');"));
    repository.commit();

    sandbox.write("-changed.stp", wider());
    sandbox.write("parts/the same.STEP", exported_again(PUMP));
    sandbox.write("spoilt.stp", "version https://git-lfs.github.com/spec/v1\n");
    std::fs::remove_file(sandbox.path("deleted.p21")).unwrap();

    let in_tree = repository.git(&["diff"]).out;
    expect![[r#"
        part21 diff a/-changed.stp b/-changed.stp

        In 'piston' (P-110)
          changed  CYLINDRICAL_SURFACE 'skirt'  [#27, line 21 → #727, line 11]
                     radius: 40. → 42.5

        1 instance changed

        part21 diff a/deleted.p21 b/deleted.p21
        deleted file

        Instances
          removed  VERTEX  [#1, line 8]

        1 instance removed

        part21 diff a/parts/the same.STEP b/parts/the same.STEP
        the same, but for ids, order, layout, comments, spelling or time stamp

        part21 diff a/spoilt.stp b/spoilt.stp
        not compared: b/spoilt.stp: this is not a Part 21 file: it seems to be a Git LFS pointer (run `git lfs pull`)

    "#]].assert_eq(&in_tree);

    // Here both sides are temporary files.
    repository.commit();
    let show = ["show", "--ext-diff", "--format="];
    assert_eq!(repository.git(&show).out, in_tree);
}

#[test]
fn under_git_archives_are_compared_by_what_they_hold() {
    let repository = Repository::new();
    for text in [file(PUMP), wider()] {
        repository.0.write("pump.stpZ", gzip(text));
        repository.commit();
    }

    let run = repository.git(&["diff", "HEAD~", "HEAD"]);
    assert!(run.out.contains("radius: 40. → 42.5"), "{run:?}");
}

#[test]
fn git_may_rename_and_add_files() {
    let repository = Repository::new();
    let sandbox = &repository.0;
    sandbox.write("old.stp", file(PUMP));
    repository.commit();

    repository.git(&["mv", "old.stp", "new.stp"]);
    sandbox.write("new.stp", file(&PUMP.replace("'piston'", "'ram'")));
    sandbox.write("seal.stp", file("#1=PRODUCT('S-1','seal',$,());"));
    repository.git(&["add", "--all"]);

    let run = repository.git(&["diff", "--cached", "--find-renames"]);
    expect![[r#"
        part21 diff a/old.stp b/new.stp

        Products
          renamed       'piston' (P-110) → 'ram' (P-110)

        In 'ram' (P-110)
          changed  PRODUCT 'ram' (P-110)  [#20, line 14 → #20, line 14]
                     name: 'piston' → 'ram'

        1 instance changed

        part21 diff a/seal.stp b/seal.stp
        new file

        Products
          added         'seal' (S-1)

        1 instance added

    "#]]
    .assert_eq(&run.out);
}

#[test]
fn under_git_a_temporary_file_has_the_settings_of_its_path_in_the_repository() {
    let set =
        |members: &str| format!("#1=VERTEX('a');#2=VERTEX('b');#3=GEOMETRIC_SET('',({members}));");
    let repository = Repository::new();
    repository
        .0
        .write("cases/part21.toml", "schema = \"ap214\"");

    for members in ["#1,#2", "#2,#1"] {
        repository.0.write("cases/a.stp", set(members));
        repository.commit();
    }
    let run = repository.git(&["diff", "HEAD~", "HEAD"]);
    assert!(run.out.contains("the same, but for"), "{run:?}");
}
