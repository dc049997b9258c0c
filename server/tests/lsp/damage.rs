//! No action changes a value that it is not about, however an editor has read the file.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use encoding_rs::{GBK, SHIFT_JIS, UTF_8, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use part21_syntax::{Id, Parser, SyntaxKind, string};
use part21_test_support::{file, rounds, sample};
use proptest::sample::subsequence;
use serde_json::{Value, json};

use crate::client::Client;
use crate::editors::{Editor, Window, title, titled, titles};

/// An encoding, and two names in it.
#[derive(Clone, Copy, Debug)]
struct Saved {
    encoding: &'static encoding_rs::Encoding,
    has_bom: bool,
    names: [&'static str; 2],
}

fn encodings() -> [Saved; 7] {
    let saved = |encoding, has_bom, names| Saved {
        encoding,
        has_bom,
        names,
    };
    [
        saved(UTF_8, false, ["Gehäuse 🔧", "Поршень"]),
        saved(UTF_8, true, ["Gehäuse", "活塞"]),
        saved(UTF_16LE, true, ["Gehäuse 🔧", "Поршень"]),
        saved(WINDOWS_1252, false, ["Gehäuse für Öl", "Maß in €"]),
        // Both are seven U+FFFD to VS Code.
        saved(WINDOWS_1251, false, ["Поршень", "Цилиндр"]),
        // The bytes of the second are also a Greek letter in UTF-8.
        saved(GBK, false, ["发动机活塞零件", "未"]),
        // The last byte of 表 is a backslash.
        saved(SHIFT_JIS, false, ["部品表のピストン", "ソケット表"]),
    ]
}

impl Saved {
    fn bytes(self, text: &str) -> Vec<u8> {
        let text = format!("{}{text}", if self.has_bom { "\u{FEFF}" } else { "" });
        if self.encoding == UTF_16LE {
            return text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        self.encoding.encode(&text).0.into_owned()
    }
}

const DATA: &str = r"#11=APPLICATION_CONTEXT('design');
#12=PRODUCT_CONTEXT('',#11,'mechanical');
#13 = PRODUCT( 'P-1', 'FIRST', $, (#12) );
#14=PRODUCT('P-2','SECOND','it''s \X2\00D8\X0\4',(#12));
#15=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#13,#14));
/* geometry */
#16=CARTESIAN_POINT('in C:\\work',(0.,1.5,2.E-03));
#17=DIRECTION('FIRST',
  (0.,0.,1.));
#18=AXIS2_PLACEMENT_3D('axes',#16,#17,$);
#19=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));";

/// A piece of the data, and the slip that replaces it.
const SLIPS: &[(&str, &str)] = &[
    ("=DIRECTION", "=direction"),
    (".MILLI.", ".milli."),
    ("2.E-03", "2e-03"),
    ("(0.,0.,1.)", "(0,0,1)"),
    (r"C:\\", r"C:\"),
    ("00D8", "00d8"),
    ("'axes'", "$"),
    ("#16,#17", "#66,#17"),
    ("(#13,#14)", "(#13)"),
    ("'part'", "'Part'"),
    ("(#12) );", "(#12,#12) );"),
    ("'mechanical');", "'mechanical')"),
    ("LENGTH_UNIT()NAMED_UNIT(*)", "NAMED_UNIT(*)LENGTH_UNIT()"),
    ("geometry */", "geo\rmetry */"),
    ("'SECOND',", "'SECOND',\r"),
];

/// An instance, an entity of it, and a position among that entity's parameters.
type Place = (Id, String, usize);

struct Parameter {
    raw: String,
    range: Range<usize>,
}

fn parameters(text: &str) -> BTreeMap<Place, Parameter> {
    let mut found = BTreeMap::new();
    Parser::for_each(text, |statement| {
        // The header's lines have no id, and differ by their names.
        let id = statement.id().unwrap_or(Id(0));
        for record in statement.records() {
            let entity = record.keyword().text().to_uppercase();
            for (index, value) in record.parameters().enumerate() {
                let (raw, range) = (value.raw().to_owned(), value.span().range());
                found.insert((id, entity.clone(), index), Parameter { raw, range });
            }
        }
    });
    found
}

/// What a parameter means, however it is spelt, with each id as `renamed` has it.
fn meaning(raw: &str, renamed: &dyn Fn(Id) -> Id) -> Vec<String> {
    let mut words = Vec::new();
    Parser::for_each(&format!("#1=A({raw});"), |statement| {
        for value in statement.descendants() {
            words.push(
                match (value.id(), value.kind(), value.text().parse::<f64>()) {
                    (Some(id), ..) => renamed(id).to_string(),
                    (_, SyntaxKind::String, _) => string::decode(value.raw()).into_owned(),
                    (_, SyntaxKind::List | SyntaxKind::Record, _) => {
                        value.items().count().to_string()
                    }
                    (.., Ok(number)) => number.to_string(),
                    _ => value.text().to_uppercase(),
                },
            );
        }
    });
    words
}

/// One file in one editor.
struct Case {
    window: Window,
    /// The file's parameters as they were meant, and as the editor shows them.
    meant: BTreeMap<Place, Parameter>,
    shown: BTreeMap<Place, Parameter>,
}

impl Case {
    /// The places whose value is another in `after`, with their new text.
    fn changed(&self, after: &str, renamed: &dyn Fn(Id) -> Id) -> Vec<(&Place, String)> {
        let after = parameters(after);
        let mut changed = Vec::new();
        for (place @ (id, entity, index), meant) in &self.meant {
            let now = after.get(&(renamed(*id), entity.clone(), *index));
            let now = now.map_or("", |now| &now.raw);
            // Text that is left as the editor shows it is saved as it would have been.
            let is_untouched = !now.is_ascii() && now == self.shown[place].raw;
            if !is_untouched && meaning(now, &|id| id) != meaning(&meant.raw, renamed) {
                changed.push((place, now.to_owned()));
            }
        }
        changed
    }

    fn is_about(&self, action: &Value, place: &Place, now: &str) -> bool {
        let title = title(action);
        let code = action["diagnostics"][0]["code"].as_str().unwrap_or("");
        if title.starts_with("Allow") || title.starts_with("Expect") {
            return false;
        }
        if title.starts_with("Classify") || code.starts_with("category") {
            return place.1.contains("CATEGORY");
        }

        if code.is_empty() {
            return false;
        }

        let is_marked = |diagnostic: &Value| {
            let start = self.window.offset(&diagnostic["range"]["start"]);
            diagnostic["code"] == code && self.shown[place].range.contains(&start)
        };
        let is_marked = if title.starts_with("Fix all") {
            self.window.diagnostics.iter().any(is_marked)
        } else {
            is_marked(&action["diagnostics"][0])
        };
        match code {
            // A code page is a guess, which the user must have been shown.
            "non-ascii" if title.starts_with("Fix all") => is_marked && title.contains("read as"),
            "non-ascii" => is_marked && title.ends_with(&format!(": '{}')", string::decode(now))),
            "missing-value" | "duplicate-member" => is_marked,
            _ => false,
        }
    }

    /// Takes every action, and returns their titles.
    fn take_all(&self, client: &mut Client) -> Vec<String> {
        let window = &self.window;
        let marks = window.diagnostics.iter();
        let cursors = marks
            .map(|diagnostic| window.offset(&diagnostic["range"]["start"]))
            .chain(window.text.find("#13"));

        let mut taken = BTreeSet::new();
        let mut all_titles = Vec::new();
        for cursor in cursors {
            for action in window.actions_at(client, cursor) {
                if !action["command"].is_null() || !taken.insert(action.to_string()) {
                    continue;
                }
                let after = window.after_action(client, &action);
                let mut new_ids = BTreeMap::new();
                if title(&action) == "Renumber the instances" {
                    new_ids.extend(ids(&window.text).into_iter().zip(ids(&after)));
                }
                let renamed = |id| new_ids.get(&id).copied().unwrap_or(id);

                let mut changed = self.changed(&after, &renamed);
                changed.retain(|(place, now)| !self.is_about(&action, place, now));
                assert_eq!(
                    changed,
                    [],
                    "{}\n{:?}\n{after:?}",
                    title(&action),
                    window.text
                );
                all_titles.push(title(&action).to_owned());
            }
        }
        all_titles
    }

    fn format_and_rename(&self, client: &mut Client) {
        let window = &self.window;
        let params = json!({
            "textDocument": { "uri": window.uri },
            "options": { "tabSize": 2, "insertSpaces": true },
            "position": window.position(window.text.find("#17=").unwrap()),
            "newName": "#170",
        });

        let formatted =
            window.after_edits(&client.request("textDocument/formatting", params.clone()));
        assert_eq!(self.changed(&formatted, &|id| id), [], "{formatted:?}");

        let renamed = window.after_change(&client.request("textDocument/rename", params));
        assert_eq!(renamed, window.text.replace("#17", "#170"));
    }
}

/// The ids that a text defines, in order.
fn ids(text: &str) -> Vec<Id> {
    let mut ids = Vec::new();
    Parser::for_each(text, |statement| ids.extend(statement.id()));
    ids
}

#[test]
fn no_action_changes_a_value_that_it_is_not_about() {
    let forms: Vec<(Saved, &str)> = encodings()
        .into_iter()
        .flat_map(|saved| ["\n", "\r\n", "\r", "\r\r\n"].map(|ending| (saved, ending)))
        .collect();
    // Every editor reads every form, each time with other slips.
    let per_editor = forms.len() * rounds(1) as usize;
    let all_slips = sample(vec![
        subsequence(SLIPS, 2..6);
        per_editor * Editor::ALL.len()
    ]);

    let mut all_titles = Vec::new();
    for (editor, slips_of_each) in Editor::ALL.into_iter().zip(all_slips.chunks(per_editor)) {
        let mut client = editor.start();
        for (index, slips) in slips_of_each.iter().enumerate() {
            let (saved, ending) = forms[index % forms.len()];
            let mut data = DATA.to_owned();
            for (right, wrong) in slips {
                data = data.replacen(right, wrong, 1);
            }
            let data = data
                .replace("FIRST", saved.names[0])
                .replace("SECOND", saved.names[1]);
            let text = file("AUTOMOTIVE_DESIGN", &data).replace('\n', ending);

            let window = editor.open(&mut client, &format!("{index}.stp"), &saved.bytes(&text));
            let case = Case {
                meant: parameters(&text),
                shown: parameters(&window.text),
                window,
            };
            all_titles.extend(case.take_all(&mut client));
            case.format_and_rename(&mut client);
        }
    }

    for kind in [
        "Apply all safe fixes",
        "Renumber",
        "Classify",
        "Create",
        "Fix all",
        "Allow",
        "Fill in",
        r"Encode as \X2\ (read as windows-1251: 'Поршень')",
        r"Encode as \X2\ (read as Shift_JIS",
    ] {
        assert!(
            all_titles.iter().any(|title| title.starts_with(kind)),
            "no {kind}"
        );
    }
}

fn point(name: &str) -> String {
    file(
        "AUTOMOTIVE_DESIGN",
        &format!("#1=CARTESIAN_POINT('{name}',(1,2.));"),
    )
}

#[test]
fn text_in_a_code_page_is_encoded_as_the_disk_has_it_and_never_as_a_safe_fix() {
    for editor in Editor::ALL {
        let mut client = editor.start();
        let window = editor.open(
            &mut client,
            "a.stp",
            &WINDOWS_1251.encode(&point("Поршень")).0,
        );
        let actions = window.actions_at(&mut client, window.text.find("POINT(").unwrap() + 7);

        let encode = titled(&actions, "Encode");
        assert_eq!(
            title(encode),
            r"Encode as \X2\ (read as windows-1251: 'Поршень')"
        );
        assert_eq!(encode["isPreferred"], Value::Null);
        assert_eq!(
            window.after_action(&mut client, encode),
            point(r"\X2\041F043E044004480435043D044C\X0\")
        );
        assert_eq!(
            window.after_action(&mut client, titled(&actions, "Apply all safe fixes")),
            window.text.replace("(1,", "(1.,")
        );
    }
}

fn points(names: &[&[u8]]) -> Vec<u8> {
    let mut data = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let start = format!("#{}=CARTESIAN_POINT('", index + 1);
        data.extend([start.as_bytes(), name, b"',(1.,2.));\n"].concat());
    }
    let frame = file("AUTOMOTIVE_DESIGN", "?");
    let (before, after) = frame.split_once('?').unwrap();
    [before.as_bytes(), &data, after.as_bytes()].concat()
}

#[test]
fn fixing_all_leaves_text_that_is_in_another_encoding_than_its_title_names() {
    let bytes = points(&[
        b"Geh\xE4use f\xFCr \xD6l",
        b"Gr\xF6\xDFe",
        "pièce".as_bytes(),
    ]);
    for editor in [Editor::VsCode, Editor::Neovim] {
        let mut client = editor.start();
        let window = editor.open(&mut client, "a.stp", &bytes);

        let actions = window.actions(&mut client, "Geh");
        let fix = titled(
            &actions,
            "Fix 2 of the 3 non-ascii findings like this (read as windows",
        );
        assert!(!window.after_action(&mut client, fix).contains("'pi\\"));
        titled(
            &window.actions(&mut client, "ce',"),
            r"Encode as \X2\ (read as UTF-8: 'pièce')",
        );
    }
}

#[test]
fn the_strings_of_one_statement_are_encoded_together() {
    let text = file("AUTOMOTIVE_DESIGN", "#1=PRODUCT('Поршень','Цилиндр',$,());");
    let mut client = Editor::VsCode.start();
    let window = Editor::VsCode.open(&mut client, "a.stp", &WINDOWS_1251.encode(&text).0);

    let actions = window.actions(&mut client, "\u{FFFD}");
    let encode = titled(&actions, "Encode");
    assert!(title(encode).ends_with(": 'Поршень' and 'Цилиндр')"));
    assert!(window.after_action(&mut client, encode).is_ascii());
}

#[test]
fn a_title_shows_the_guessed_text_however_late_it_comes() {
    let lead = "long ".repeat(20);
    let saved = [lead.as_bytes(), b"Geh\xE4use f\xFCr \xD6l"].concat();
    let titles = encodings_offered(&saved, &format!("{lead}Gehäuse für Öl"));
    assert!(titles[0].ends_with("long Gehäuse für Öl')"), "{titles:?}");
}

#[test]
fn a_whole_file_fix_does_what_its_title_says() {
    let mut client = Editor::VsCode.start();
    let unit = "#1=(si_unit(.milli.,.metre.)named_unit(*)length_unit());";
    let text = file("AUTOMOTIVE_DESIGN", unit);
    let window = Editor::VsCode.open(&mut client, "a.stp", text.as_bytes());
    let actions = window.actions(&mut client, "si_unit");
    assert_eq!(
        window.after_action(&mut client, titled(&actions, "Apply all safe fixes")),
        text.replace(
            unit,
            "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));"
        )
    );

    // Nothing tells what #8 should be.
    let data = "#1=VERTEX_POINT('',#7);\n#2=SHIP(#8);\n#3=VERTEX_POINT('',#9);";
    let text = file("AUTOMOTIVE_DESIGN", data);
    let window = Editor::VsCode.open(&mut client, "b.stp", text.as_bytes());
    titled(
        &window.actions(&mut client, "#7"),
        "Fix 2 of the 3 undefined-reference",
    );
}

/// The re-encodings that are offered where the editor shows `shown` for a string that is saved as `saved`.
fn encodings_offered(saved: &[u8], shown: &str) -> Vec<String> {
    let mut client = Editor::VsCode.start();
    let ascii = point("?");
    let (before, after) = ascii.split_once('?').unwrap();
    let bytes = [before.as_bytes(), saved, after.as_bytes()].concat();
    std::fs::write(client.path("a.stp"), bytes).unwrap();

    let uri = client.uri("a.stp");
    let window = Editor::VsCode.show(&mut client, &uri, point(shown));
    let actions = window.actions(&mut client, shown);
    let encodings = titles(&actions)
        .into_iter()
        .filter(|it| it.starts_with("Encode"));
    encodings.map(str::to_owned).collect()
}

#[test]
fn text_is_encoded_only_where_its_meaning_is_known() {
    let plainly = [r"Encode as \X2\"];
    assert_eq!(encodings_offered("Öl".as_bytes(), "Öl"), plainly);
    assert_eq!(encodings_offered(b"oil", "Öl, typed since"), plainly);
    assert_eq!(
        encodings_offered("Öl".as_bytes(), "Öl, edited since"),
        plainly
    );

    // The editor was told the wrong encoding, and then the right one.
    assert_eq!(
        encodings_offered("Öl".as_bytes(), "Ã–l"),
        [r"Encode as \X2\ (read as UTF-8: 'Öl')"]
    );
    assert_eq!(
        encodings_offered(b"Gr\xF6\xDFe", "GrцЯe"),
        [r"Encode as \X2\ (read as windows-1251: 'GrцЯe')"]
    );

    assert_eq!(
        encodings_offered("Öl".as_bytes(), "Ã–l, edited since"),
        [""; 0]
    );
    assert_eq!(
        encodings_offered(b"Gr\xF6\xDFe", "Größe, edited since"),
        [""; 0]
    );
    // An editor has saved its wrong guess already.
    assert_eq!(encodings_offered("δ',('\u{FFFD}".as_bytes(), "δ"), [""; 0]);
}

#[test]
fn text_whose_bytes_are_out_of_reach_is_not_encoded() {
    let mut client = Editor::VsCode.start();
    for (uri, is_offered) in [("untitled:Untitled-1", true), ("git:/cad/a.stp", false)] {
        let window = Editor::VsCode.show(&mut client, uri, point("Öl"));
        let actions = window.actions(&mut client, "Öl");
        assert_eq!(
            titles(&actions).contains(&r"Encode as \X2\"),
            is_offered,
            "{uri}"
        );
    }
}

#[test]
fn a_signed_file_refuses_formatting_and_whole_file_actions() {
    let text =
        point("a").replace("#1=", "#5 = ").replace("2.)", "2)") + "SIGNATURE\nQUJD\nENDSEC;\n";
    for editor in [Editor::VsCode, Editor::Neovim] {
        let mut client = editor.start();
        let window = editor.open(&mut client, "a.stp", text.as_bytes());
        let actions = window.actions(&mut client, "1,2");

        for start in ["Apply all safe fixes", "Renumber", "Fix all"] {
            let action = titled(&actions, start);
            let reason = match editor {
                Editor::Neovim => {
                    client.error("codeAction/resolve", action.clone())["message"].take()
                }
                _ => action["disabled"]["reason"].clone(),
            };
            assert!(reason.as_str().unwrap().contains("signature"), "{start}");
            assert_eq!(action["edit"], Value::Null);
        }

        let options = json!({ "tabSize": 2, "insertSpaces": true });
        let params = json!({ "textDocument": { "uri": window.uri }, "options": options });
        let id = client.ask("textDocument/formatting", params);
        assert_eq!(client.reply(id)["result"], Value::Null);
        assert!(client.shown_message().contains("signature"));
    }
}
