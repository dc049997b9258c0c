//! Files as people save them.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::sandbox::{Run, Sandbox, edition_3_file, file};

/// Code pages with a text in each. The last four have a backslash for a trail byte.
pub const CODE_PAGES: [(&Encoding, &str); 9] = [
    (WINDOWS_1252, "Gehäuse für Träger"),
    (WINDOWS_1252, "5 µm"),
    (WINDOWS_1252, "a hole of 15mm Ø in the edge"),
    (WINDOWS_1251, "Сборка детали"),
    (GBK, "装配体螺栓"),
    (SHIFT_JIS, "ソフトの性能"),
    (SHIFT_JIS, "表"),
    (GBK, "零件運動"),
    (GBK, "淺色"),
];

/// The text in a code page that has all of its characters.
pub fn encoded(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy);
    bytes.into_owned()
}

/// Each Unicode form but plain UTF-8, with the word that names it.
pub fn unicode_forms(text: &str) -> [(&'static str, Vec<u8>); 5] {
    let marked = format!("\u{FEFF}{text}");
    [
        ("UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("BOM", marked.into_bytes()),
    ]
}

/// The text as UTF-16, in the byte order of `to_bytes`.
pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The text as UTF-8, with these bytes in the place of each `~`.
pub fn with_raw_bytes(text: &str, raw: &[u8]) -> Vec<u8> {
    let pieces: Vec<&[u8]> = text.split('~').map(str::as_bytes).collect();
    pieces.join(raw)
}

/// A file in which raw text is legal. It has a fault after the name on the same line, which shows
/// whether columns are right, and another further down.
fn sample(name: &str) -> String {
    edition_3_file(&format!(
        "#1=VECTOR('{name}',#9,1.);\n#2=DIRECTION('',\n(1.,0.),$);"
    ))
}

fn check(bytes: impl AsRef<[u8]>) -> Run {
    Sandbox::with(bytes).check("a.stp")
}

/// The run has the findings that the text `plain` has in UTF-8. If a `word` is given, one warning
/// with that word comes before them.
#[track_caller]
fn assert_same(run: &Run, plain: &str, word: Option<&str>) {
    let expected = check(plain);
    assert_eq!(expected.codes(), ["undefined-reference", "attribute-count"]);

    let mut found = run.json();
    if let Some(word) = word {
        let warning = found.as_array_mut().unwrap().remove(0);
        let message = warning["message"].as_str().unwrap();
        assert_eq!(warning["severity"], "warning");
        assert!(message.contains(word), "{message}");
    }
    assert_eq!(found, expected.json());
}

#[test]
fn unicode_forms_add_one_warning() {
    for clean in [sample("é🔧"), sample("é🔧").replace('\n', " ")] {
        for (word, bytes) in unicode_forms(&clean) {
            assert_same(&check(&bytes), &clean, Some(word));
            assert_same(&check([&bytes, &b"\x1A"[..]].concat()), &clean, Some(word));
        }
    }
}

#[test]
fn code_pages_add_one_warning() {
    for (index, (encoding, name)) in CODE_PAGES.into_iter().enumerate() {
        let has_backslash_byte = encoded(encoding, name).contains(&b'\\');
        assert_eq!(has_backslash_byte, index >= CODE_PAGES.len() - 4, "{name}");

        let edition_3 = sample(name);
        let run = check(encoded(encoding, &edition_3));
        assert_same(&run, &edition_3, Some(encoding.name()));

        let edition_2 = edition_3.replace("4;1", "2;1");
        let run = check(encoded(encoding, &edition_2));
        assert_eq!(run.codes()[0], "non-ascii");
        assert_same(&run, &edition_3, Some(encoding.name()));
    }
}

#[test]
fn a_stray_byte_does_not_make_a_code_page_of_utf8() {
    for (text, word) in [
        (sample("Größe über 5 µm~"), "could not be decoded"),
        (sample("Größe über 5 µm") + "/*~*/", "few bytes"),
    ] {
        let bytes = with_raw_bytes(&text, b"\xE9");
        assert_same(&check(bytes), &text, Some(word));
    }
}

#[test]
fn a_windows_path_is_not_taken_for_japanese() {
    let run = check(encoded(
        WINDOWS_1252,
        &file(r"#1=DIRECTION('D:\café\x',(1.,0.));"),
    ));
    assert!(
        run.each("message")[0].contains("windows-1252")
            && run.codes().contains(&"invalid-escape".to_owned())
    );
}

#[test]
fn line_ends_and_padding_add_nothing() {
    let clean = sample("a");
    let saved = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', " \t\n"),
        clean.trim_end().to_owned(),
        clean.clone() + "\x1A",
        clean.trim_end().to_owned() + "\x1A",
        clean.clone() + &"\0".repeat(5000),
    ];
    for text in saved {
        assert_same(&check(text), &clean, None);
    }
}

#[test]
fn a_tab_is_one_column() {
    let clean = sample("a").replace("\n#", "\n #");
    assert_same(&check(clean.replace("\n #", "\n\t#")), &clean, None);
}

#[test]
fn cr_cr_lf_is_two_line_breaks_as_in_an_editor() {
    let clean = sample("a");
    assert_same(
        &check(clean.replace('\n', "\r\r\n")),
        &clean.replace('\n', "\n\n"),
        None,
    );
}

#[test]
fn lower_case_adds_one_warning() {
    assert_same(
        &check(sample("a").to_lowercase()),
        &sample("a"),
        Some("lower-case"),
    );
}

#[test]
fn pasted_typography_is_named_and_fixed_where_that_is_safe() {
    let right = "#1=DIRECTION('x', (1.5,0.));";
    for (pasted, cause, is_fixed) in [
        ("#1=DIRECTION(‘x’, (1.5,0.));", "typographic quotes", true),
        ("#1=DIRECTION(“x”, (1.5,0.));", "typographic quotes", true),
        (
            "#1=DIRECTION('x',\u{A0}(1.5,0.));",
            "non-breaking space",
            true,
        ),
        ("#1=DIRECTION('x', (–1.5,0.));", "look-alike of `-`", false),
        ("#1=DIRECTION('x', (1,5,0,0));", "decimal comma", false),
    ] {
        let sandbox = Sandbox::with(file(pasted));
        let messages = sandbox.check("a.stp").each("message");
        assert!(
            messages.len() == 1 && messages[0].contains(cause),
            "{messages:?}"
        );

        let in_code_page = check(encoded(WINDOWS_1252, &file(pasted)));
        assert_eq!(in_code_page.each("message").last(), messages.last());

        sandbox.run("check --fix a.stp");
        assert_eq!(
            sandbox.text("a.stp"),
            file(if is_fixed { right } else { pasted })
        );
    }
}

#[test]
fn another_kind_of_file_gets_one_finding_and_is_never_rewritten() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..20_000).map(|_| random.u8(..)).collect();
    let [(_, wide_sql), ..] = unicode_forms("CREATE PROCEDURE p AS\r\nSELECT 1;");
    let kinds: [(&[u8], &str); 13] = [
        (b"", "empty"),
        (b"\xEF\xBB\xBF \r\n", "empty"),
        (&noise, "binary"),
        (&[0; 4096], "binary"),
        (b"PK\x03\x04\x14\0ISO-10303-21;", "zip"),
        (b"\xFF\xFE\0\0I\0\0\0", "UTF-32"),
        (b"\x1F\x8B\x08\0", ".stpZ"),
        (b"<?xml version=\"1.0\"?>\n<iso_10303_28 a='#1'/>", "XML"),
        (b"<!DOCTYPE html><title>404</title>", "HTML"),
        (
            b"create procedure p as\nselect * from #t where a = 'b';",
            "SQL",
        ),
        (&wide_sql, "SQL"),
        (
            b"version https://git-lfs.github.com/spec/v1\n",
            "git lfs pull",
        ),
        (b"Dear  all,\nthe model follows.", "plain text"),
    ];

    for (bytes, word) in kinds {
        let sandbox = Sandbox::with(bytes);
        let run = sandbox.check("--fix a.stp");
        assert_eq!(
            (run.status, run.codes()),
            (1, vec!["not-part21".to_owned()]),
            "{word}"
        );
        assert!(run.each("message")[0].contains(word), "{run:?}");

        let run = sandbox.run("fmt a.stp");
        assert!(run.status == 1 && run.err.contains(word), "{run:?}");
        assert_eq!(sandbox.read("a.stp"), bytes);
    }
}
