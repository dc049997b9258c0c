//! `fmt` and `check --fix`.

use std::fs;

use crate::encodings::{CODE_PAGES, encoded, unicode_forms, with_raw_bytes};
use crate::sandbox::{CLEAN, Sandbox, edition_3_file, file};

/// `CLEAN` in another layout.
pub const UNTIDY: &str = "#1 = DIRECTION( '',\n  ( 1., 0. ) ) ;";

/// A command with an instance that it turns into `CLEAN`.
pub const REWRITES: [(&str, &str); 2] = [
    ("fmt a.stp", UNTIDY),
    ("check --fix a.stp", "#1=direction('',(1,0.));"),
];

/// Half of a character of UTF-16.
const LONE_SURROGATE: u16 = 0xD800;

fn named(instance: &str, name: &str) -> String {
    instance.replace("''", &format!("'{name}'"))
}

#[test]
fn fmt_rewrites_a_folder_and_check_only_lists() {
    let sandbox = Sandbox::new();
    sandbox
        .write("d/a.stp", file(CLEAN))
        .write("d/b.stp", file(UNTIDY))
        .write("d/c.stp", file(UNTIDY));

    let run = sandbox.run("fmt --check d");
    assert_eq!((run.status, &*run.out), (1, "d/b.stp\nd/c.stp\n"));
    assert_eq!(sandbox.text("d/b.stp"), file(UNTIDY));

    sandbox.run("fmt d").assert_silent();
    assert_eq!(
        [sandbox.text("d/b.stp"), sandbox.text("d/c.stp")],
        [file(CLEAN), file(CLEAN)]
    );
    sandbox.run("fmt --check d").assert_silent();
    sandbox
        .run("fmt gone.stp")
        .assert_failed("cannot format gone.stp");
}

#[test]
fn fmt_filters_standard_input() {
    let sandbox = Sandbox::new();
    for (instance, status) in [(UNTIDY, 1), (CLEAN, 0)] {
        let run = sandbox.run_on("fmt -", file(instance));
        assert_eq!((run.status, run.out), (0, file(CLEAN)));
        assert_eq!(
            sandbox.run_on("fmt --check -", file(instance)).status,
            status
        );
    }
}

#[test]
fn standard_input_that_cannot_be_formatted_comes_out_as_it_went_in() {
    let prose = b"Dear  all,\nthe model follows.".to_vec();
    let archive = [b"PK\x03\x04", &[7; 100_000][..]].concat();
    let [(_, utf16), ..] = unicode_forms(&file(UNTIDY));
    let damaged_utf16 = [utf16, LONE_SURROGATE.to_le_bytes().to_vec()].concat();

    for (input, status) in [(prose, 1), (archive, 1), (damaged_utf16, 2)] {
        let run = Sandbox::new().run_on("fmt -", &input);
        assert_eq!(run.status, status, "{}", run.err);
        assert!(run.bytes == input, "{}", run.err);
    }
}

#[test]
fn renumbering_follows_references() {
    let sandbox = Sandbox::with(file("#70=VECTOR('#5',#5,1.);\n#5=DIRECTION('',(1.,0.));"));
    sandbox.run("fmt --check a.stp").assert_silent();
    assert_eq!(sandbox.run("fmt --check --renumber a.stp").status, 1);
    sandbox.run("fmt --renumber a.stp").assert_silent();
    assert_eq!(
        sandbox.text("a.stp"),
        file("#1=VECTOR('#5',#2,1.);\n#2=DIRECTION('',(1.,0.));")
    );
}

#[test]
fn fix_reports_what_is_left_and_spares_what_is_expected() {
    let rest =
        "#2=VECTOR('',#9,1.);\n/* part21: expect(integer-for-real) */\n#3=DIRECTION('',(1,0.));";
    let sandbox = Sandbox::with(file(&format!("#1=direction('C:\\é',(2e-6,0))\n{rest}")));

    let run = sandbox.check("--fix a.stp");
    assert_eq!(
        sandbox.text("a.stp"),
        file(&format!(
            "#1=DIRECTION('C:\\\\\\X2\\00E9\\X0\\',(2.E-6,0.));\n{rest}"
        ))
    );
    assert_eq!(
        (run.status, run.codes()),
        (1, vec!["undefined-reference".to_owned()])
    );
    assert!(run.err.starts_with("fixed: a.stp: "), "{run:?}");
    assert_eq!(sandbox.check("--fix a.stp").err, "");
}

#[test]
fn a_file_with_nothing_to_change_is_not_written() {
    let sandbox = Sandbox::with(file(CLEAN));
    let path = sandbox.path("a.stp");

    let long_ago = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30);
    let writable = fs::File::options().write(true).open(&path).unwrap();
    writable.set_modified(long_ago).unwrap();

    for (command, _) in REWRITES {
        sandbox.run(command).assert_silent();
        assert_eq!(path.metadata().unwrap().modified().unwrap(), long_ago);
    }
}

#[track_caller]
fn assert_rewritten(command: &str, before: &[u8], after: &[u8]) {
    let sandbox = Sandbox::with(before);
    let run = sandbox.run(command);
    assert_eq!(run.status, 0, "{run:?}");
    assert_eq!(
        sandbox.read("a.stp").escape_ascii().to_string(),
        after.escape_ascii().to_string(),
        "{command}"
    );
}

#[test]
fn a_file_keeps_its_form_of_unicode() {
    const CTRL_Z: &[u8] = b"\x1A";

    for (command, instance) in REWRITES {
        let originals = unicode_forms(&edition_3_file(&named(instance, "é🔧")));
        let rewritten = unicode_forms(&edition_3_file(&named(CLEAN, "é🔧")));

        for ((_, before), (_, after)) in originals.into_iter().zip(rewritten) {
            assert_rewritten(command, &before, &after);
            assert_rewritten(
                command,
                &[&before, CTRL_Z].concat(),
                &[&after, CTRL_Z].concat(),
            );
        }
    }
}

#[test]
fn a_file_keeps_its_code_page() {
    for (command, instance) in REWRITES {
        for (encoding, name) in CODE_PAGES {
            // Before edition 3 raw text has a fix, which must not act on a guess.
            let before = encoded(encoding, &file(&named(instance, name)));
            let after = encoded(encoding, &file(&named(CLEAN, name)));
            assert_rewritten(command, &before, &after);
        }
    }
}

#[test]
fn standard_input_keeps_its_encoding() {
    let [(_, before), ..] = unicode_forms(&file(UNTIDY));
    let [(_, after), ..] = unicode_forms(&file(CLEAN));

    assert_eq!(Sandbox::new().run_on("fmt -", before).bytes, after);
}

#[test]
fn a_file_keeps_its_line_ends_and_padding() {
    for (command, instance) in REWRITES {
        for (ending, padding) in [
            ("\r\n", ""),
            ("\r", ""),
            ("\r\r\n", ""),
            ("\r\n", "\x1A"),
            ("\n", "\0\0\0"),
        ] {
            let saved = |instance| file(instance).replace('\n', ending) + padding;
            assert_rewritten(command, saved(instance).as_bytes(), saved(CLEAN).as_bytes());
        }
    }
}

#[test]
fn bytes_that_cannot_be_decoded_are_kept() {
    let every_byte: Vec<u8> = (0x80..=0xFF).collect();
    let half_utf8 = ["Größe über 5 µm".as_bytes(), b"\xC3"].concat();
    // Shift-JIS has two codes for this sign, and an encoder writes the other.
    let twice_coded = [
        &encoded(encoding_rs::SHIFT_JIS, "ソフトの性能表"),
        &b"\x87\x90"[..],
    ]
    .concat();

    for raw in [every_byte, half_utf8, twice_coded] {
        let saved = |instance: &str| {
            let text = file(&format!("/* ~ */\n{}", named(instance, "~")));
            with_raw_bytes(&text, &raw)
        };
        for (command, instance) in REWRITES {
            assert_rewritten(command, &saved(instance), &saved(CLEAN));
        }
    }
}

#[test]
fn damaged_utf16_is_checked_but_not_rewritten() {
    for (command, instance) in REWRITES {
        let mut bytes = Vec::new();
        for unit in edition_3_file(&named(instance, "~")).encode_utf16() {
            let is_marker = unit == u16::from(b'~');
            let unit = if is_marker { LONE_SURROGATE } else { unit };
            bytes.extend(unit.to_le_bytes());
        }
        let sandbox = Sandbox::with(&bytes);

        let run = sandbox.run(command);

        run.assert_failed("damaged UTF-16");
        let is_checked = run.out.contains("warning[encoding]");
        assert_eq!(is_checked, command.starts_with("check"));
        assert_eq!(sandbox.read("a.stp"), bytes);
    }
}

#[cfg(unix)]
mod on_unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn permissions_and_links_stay() {
        for (command, instance) in REWRITES {
            let sandbox = Sandbox::new();
            let real = sandbox
                .write("store/real", file(instance))
                .path("store/real");
            fs::set_permissions(&real, fs::Permissions::from_mode(0o750)).unwrap();
            symlink("store/real", sandbox.path("a.stp")).unwrap();

            assert_eq!(sandbox.run(command).status, 0);

            assert!(sandbox.path("a.stp").is_symlink());
            assert_eq!(sandbox.text("store/real"), file(CLEAN));
            assert_eq!(
                real.metadata().unwrap().permissions().mode() & 0o7777,
                0o750
            );
        }
    }

    #[test]
    fn a_read_only_file_is_rewritten_only_for_a_user_who_may_write_it() {
        let sandbox = Sandbox::with(file(UNTIDY));
        fs::set_permissions(sandbox.path("a.stp"), fs::Permissions::from_mode(0o444)).unwrap();
        let is_privileged = fs::File::options()
            .write(true)
            .open(sandbox.path("a.stp"))
            .is_ok();
        let outcome = (sandbox.run("fmt a.stp").status, sandbox.text("a.stp"));
        assert_eq!(
            outcome,
            if is_privileged {
                (0, file(CLEAN))
            } else {
                (2, file(UNTIDY))
            }
        );
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_original_is_never_written_to() {
        for (command, instance) in REWRITES {
            let sandbox = Sandbox::with(file(instance));
            let original = fs::File::open(sandbox.path("a.stp")).unwrap();

            sandbox.run(command);

            let text = std::io::read_to_string(original).unwrap();
            assert_eq!([text, sandbox.text("a.stp")], [file(instance), file(CLEAN)]);
        }
    }

    #[test]
    fn a_failed_write_leaves_the_original_whole_and_nothing_beside_it() {
        for (command, instance) in REWRITES {
            let text = file(instance) + &"/* padding */\n".repeat(500);
            let sandbox = Sandbox::with(&text);
            sandbox
                .shell(&format!(r#"ulimit -f 2; exec "$PART21" {command}"#))
                .assert_failed("a.stp: File too large");
            assert_eq!(sandbox.text("a.stp"), text);
            assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
        }
    }
}

#[test]
fn short_names_are_spelt_out_only_on_request() {
    let short = file(&CLEAN.replace("DIRECTION", "DRCTN"));
    let sandbox = Sandbox::with(&short);
    sandbox.run("fmt a.stp").assert_silent();
    assert_eq!(sandbox.text("a.stp"), short);

    sandbox.run("fmt --spell-out a.stp").assert_silent();
    assert_eq!(sandbox.text("a.stp"), file(CLEAN));
}

#[test]
fn short_names_are_spelt_out_by_the_users_schema() {
    let in_yard =
        |entity: &str| file(&format!("#1={entity}();")).replace("AUTOMOTIVE_DESIGN", "YARD");
    let sandbox = Sandbox::with(in_yard("DRCTN"));
    sandbox
        .write(
            "y.exp",
            "SCHEMA yard; ENTITY direction; END_ENTITY; END_SCHEMA;",
        )
        .write("part21.toml", "schema-paths = ['y.exp']");
    sandbox.run("fmt --spell-out a.stp").assert_silent();
    assert_eq!(sandbox.text("a.stp"), in_yard("DIRECTION"));

    // Faulty settings stop only the option that needs them, and cost a pipe none of its text.
    sandbox.write("part21.toml", "schema-paths = ['gone.exp']");
    sandbox.run("fmt a.stp").assert_silent();
    let piped = sandbox.run_on("fmt --spell-out -", file(UNTIDY));
    piped.assert_failed("gone.exp");
    assert_eq!(piped.out, file(UNTIDY));
}
