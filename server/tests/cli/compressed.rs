//! Files in gzip and ZIP archives.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::sandbox::{CLEAN, FAULTY, SLOPPY, Sandbox, file};

const CART: &str = include_str!("../../../editors/demo/cart.stp");

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn archives_of(text: &str) -> Vec<Vec<u8>> {
    let (start, end) = text.split_at(100);
    vec![
        gzip(text),
        [gzip(start), gzip(end), vec![0; 512]].concat(),
        zip(&[("model", text)]),
        zip(&[
            ("readme.txt", "Hello"),
            ("__MACOSX/out/._a.STEP", "\0"),
            ("out/a.STEP", text),
        ]),
        zip(&[("part.p21", "other"), ("ISO-10303.p21", text)]),
    ]
}

#[test]
fn every_command_that_reads_gives_what_it_gives_for_the_text() {
    let text = CART.replace("DATA;", &format!("DATA;\n{}", FAULTY.replace('#', "#900")));
    let plain = Sandbox::with(&text);

    for archive in archives_of(&text) {
        let packed = Sandbox::with(&archive);
        for command in ["check", "tree", "categories", "unpack"] {
            let arguments = format!("{command} a.stp");
            let (expected, run) = (plain.run(&arguments), packed.run(&arguments));
            assert!(!run.out.is_empty(), "{run:?}");
            assert_eq!((run.status, run.out), (expected.status, expected.out));
        }
        assert_eq!(packed.run_on("unpack -", &archive).out, text);
    }
}

#[test]
fn a_folder_is_searched_for_them_but_not_by_fmt() {
    let sandbox = Sandbox::new();
    let names = ["a.ifcZIP", "b.step.gz", "c.stp.zip", "d.stpZ"];
    for name in names.into_iter().chain(["e.gz", "f.zip"]) {
        sandbox.write(&format!("in/{name}"), gzip(file(&format!("{FAULTY}  "))));
    }
    sandbox.write("in/g.stp", file(CLEAN));

    let paths = sandbox.check("in").each("path");
    assert_eq!(Vec::from_iter(paths.iter().map(|it| &it[3..])), names);
    sandbox.run("fmt in").assert_silent();
}

#[test]
fn an_archive_is_never_rewritten() {
    for archive in archives_of(&file(&SLOPPY.replace('=', " = "))) {
        let sandbox = Sandbox::with(&archive);
        for command in ["fmt", "fmt --check", "fmt --renumber", "check --fix"] {
            let run = sandbox.run(&format!("{command} a.stp"));
            assert!(run.status == 1 && run.err.contains("compressed"), "{run:?}");
            assert_eq!(sandbox.read("a.stp"), archive);
        }
        assert_eq!(sandbox.run_on("fmt -", &archive).bytes, archive);
        assert!(!sandbox.run("check a.stp").out.contains("--fix"));
    }

    let needs_no_change = Sandbox::with(gzip(file(CLEAN)));
    needs_no_change.run("fmt a.stp").assert_silent();
    needs_no_change.run("check --fix a.stp").assert_silent();
}

#[test]
fn an_archive_that_cannot_be_used_says_why() {
    let text = file(CLEAN);
    let (gzipped, zipped) = (gzip(&text), zip(&[("a.stp", &text)]));
    let changed = |bytes: &[u8], at: usize, bits: u8| {
        let mut bytes = bytes.to_vec();
        bytes[at] ^= bits;
        bytes
    };
    let directory = memchr::memmem::find(&zipped, b"PK\x01\x02").unwrap();
    let tar = format!("{:\0<257}{:\0<255}{text}", "a.stp", "ustar");

    for (archive, words) in [
        (gzipped[..gzipped.len() - 20].to_vec(), "cut off or damaged"),
        (
            changed(&gzipped, gzipped.len() - 6, 1),
            "cut off or damaged",
        ),
        (zipped[..zipped.len() - 30].to_vec(), "cut off or damaged"),
        (changed(&zipped, 60, 1), "cut off or damaged"),
        (changed(&zipped, directory + 8, 1), "with a password"),
        (
            changed(&changed(&zipped, 8, 4), directory + 10, 4),
            "does not read",
        ),
        (zip(&[]), "no STEP or IFC file"),
        (
            zip(&[("a.stp", ""), ("b.ifc", "")]),
            "of 2 STEP or IFC files",
        ),
        (zip(&[("a.ifcXML", "<?xml version='1.0'?>")]), "XML"),
        (gzip(&gzipped), "an archive that holds a gzip archive"),
        (gzip(tar), "a tar archive"),
    ] {
        let run = Sandbox::with(archive).check("a.stp");
        assert_eq!(run.codes(), ["not-part21"], "{words}");
        assert!(run.out.contains(words), "{words}: {run:?}");
    }
}

#[test]
fn unpack_keeps_the_bytes_unless_asked_for_utf8() {
    let latin = b"ISO-10303-21; /* Geh\xE4use f\xFCr die gr\xF6\xDFere Pumpe */";
    let sandbox = Sandbox::with(gzip(latin));
    assert_eq!(sandbox.run("unpack a.stp").bytes, latin);
    assert!(sandbox.run("unpack --utf8 a.stp").out.contains("größere"));

    sandbox.write("a.stp", &gzip(latin)[..20]);
    let run = sandbox.run("unpack a.stp");
    assert_eq!((run.status, run.out.as_str()), (1, ""));
}
