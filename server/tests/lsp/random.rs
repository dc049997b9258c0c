//! After any edits, the diagnostics are those of a fresh open, and memory stays flat.

use std::ops::Range;

use part21_test_support::random::{self, PART21_PIECES, RandomEdit};
use part21_test_support::{check_property, sample};
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::sample::select;
use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Document, Encoding, file, pump};
use crate::every_offset::{AT_A_PLACE, ON_THE_WHOLE};
use crate::rules::YARD;

const MORE_PIECES: &[&str] = &["#10", "#30=PRODUCT_CATEGORY_RELATIONSHIP('',$,#21,#20);"];

/// The changes of one notification.
fn changes() -> impl Strategy<Value = Vec<RandomEdit>> {
    random::edits(&[PART21_PIECES, MORE_PIECES].concat(), 1..4)
}

fn place_before(document: &Document, offset: usize) -> usize {
    (0..=offset)
        .rev()
        .find(|&at| document.is_place(at))
        .unwrap()
}

/// What an edit replaces, moved out of any CR LF.
fn span_of(edit: &RandomEdit, document: &Document) -> Range<usize> {
    let span = edit.span_in(&document.text).range();
    place_before(document, span.start)..place_before(document, span.end)
}

fn send_changes(client: &mut Client, document: &mut Document, edits: &[RandomEdit]) {
    let mut changes = Vec::new();
    for edit in edits {
        changes.push(document.splice(span_of(edit, document), edit.inserted));
    }
    client.change(document, changes.into());
}

/// Some 40 KB, which is several blocks.
fn catalogue() -> String {
    let mut products = String::new();
    for id in 10..280 {
        products += &format!(
            "#{id}0=PRODUCT('{id}','é',$,(#2));\n\
             #{id}1=PRODUCT_DEFINITION_FORMATION('A',$,#{id}0);\r\n\
             #{id}2=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#{id}0));\n"
        );
    }
    pump().replace("#20=", &(products + "#20="))
}

#[test]
fn diagnostics_after_random_edits_equal_a_fresh_open() {
    for encoding in Encoding::ALL {
        let mut client = Client::counting(encoding);

        for (text, cases) in [(pump(), 30), (catalogue(), 6)] {
            // Within a burst, the client does not wait for the server.
            let bursts = vec(vec(changes(), 1..4), 1..7);
            check_property(cases, bursts, |bursts| {
                client.backlog.clear();
                let mut document = client.open("a.stp", &text);
                for burst in bursts {
                    for edits in burst {
                        send_changes(&mut client, &mut document, &edits);
                    }
                    let edited = client.diagnostics(&document);
                    assert_eq!(edited, client.fresh_diagnostics(&document), "{encoding:?}");
                }
                client.close(&document);
            });
        }
    }
}

/// What happens to a document just before an edit.
#[derive(Clone, Copy, Debug)]
enum Prelude {
    Nothing,
    /// It goes back to its first text, so that it does not decay into noise.
    Restore,
    Reopen,
}

/// One turn of the soak test.
#[derive(Debug)]
struct Turn {
    document: usize,
    prelude: Prelude,
    changes: Vec<RandomEdit>,
    /// A method to call afterwards, at the place of the first change.
    request: Option<&'static str>,
}

fn turns() -> impl Strategy<Value = Turn> {
    // The large document takes a tenth of the edits, and most of the time.
    let document = select(vec![0, 0, 0, 1, 1, 1, 2, 3, 3, 3]);
    let prelude = prop_oneof![
        900 => Just(Prelude::Nothing),
        99 => Just(Prelude::Restore),
        1 => Just(Prelude::Reopen),
    ];
    let method = select([&AT_A_PLACE[..], &ON_THE_WHOLE].concat());
    let request = proptest::option::weighted(0.25, method);

    let parts = (document, prelude, changes(), request);
    parts.prop_map(|(document, prelude, changes, request)| Turn {
        document,
        prelude,
        changes,
        request,
    })
}

/// Goes back to `text` by one ranged change.
fn restore(client: &mut Client, document: &mut Document, text: &str) {
    let pairs = document.text.bytes().zip(text.bytes());
    let same = pairs.take_while(|(own, other)| own == other).count();

    let start = place_before(document, same);
    let change = document.splice(start..document.text.len(), &text[start..]);
    client.change(document, json!([change]));
}

fn take_turn(client: &mut Client, document: &mut Document, first_text: &str, turn: &Turn) {
    match turn.prelude {
        Prelude::Nothing => {}
        Prelude::Restore => restore(client, document, first_text),
        Prelude::Reopen => {
            client.close(document);
            *document = client.open_uri(&document.uri, first_text);
        }
    }

    send_changes(client, document, &turn.changes);
    if let Some(method) = turn.request {
        client.request(method, document.params(span_of(&turn.changes[0], document)));
    }
}

fn is_current(params: &Value, documents: &[Document]) -> bool {
    documents
        .iter()
        .any(|document| params["uri"] == document.uri && params["version"] == document.version)
}

/// Returns the server's memory in KiB after each tenth of the edits.
fn soak(edits: usize) -> Vec<u64> {
    let mut client = Client::start();
    client.write_file("yard.exp", YARD);
    client.write_file("part21.toml", "schema-paths = ['yard.exp']");

    let stacks =
        (1..40).map(|id| format!("#{id}0=CRATE({}.);\n#{id}1=STACK((#10,#{id}0));\n", id % 7));
    let texts = [
        pump(),
        pump().replace("PDM_SCHEMA", "CONFIG_CONTROL_DESIGN"),
        catalogue(),
        file("YARD", &stacks.collect::<String>()),
    ];
    let mut documents = Vec::new();
    for (number, text) in texts.iter().enumerate() {
        documents.push(client.open(&format!("{number}.stp"), text));
    }

    let mut memory = Vec::new();
    for tenth in sample(vec(turns(), edits)).chunks(edits / 10) {
        for turn in tenth {
            take_turn(
                &mut client,
                &mut documents[turn.document],
                &texts[turn.document],
                turn,
            );
            client
                .backlog
                .retain(|message| is_current(&message["params"], &documents));
        }

        for document in &mut documents {
            let edited = client.last_diagnostics(document);
            assert_eq!(edited, client.fresh_diagnostics(document));
            // The next comparison needs diagnostics of its own, even if no edit falls here.
            client.change(document, json!([]));
        }
        memory.extend(client.resident_memory());
    }
    memory
}

#[test]
fn a_short_soak() {
    soak(1000);
}

#[test]
#[ignore = "takes minutes"]
fn a_soak_of_100_000_edits_leaves_memory_flat() {
    let memory = soak(100_000);
    eprintln!("KiB after each tenth: {memory:?}");
    assert!(memory.len() == 10 || !cfg!(target_os = "linux"));

    // The first tenths fill the caches.
    for &later in memory.iter().skip(2) {
        assert!(later < memory[1] + memory[1] / 4, "{memory:?}");
    }
}
