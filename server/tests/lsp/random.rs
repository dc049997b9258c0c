//! After any edits, the diagnostics are those of a fresh open, and memory stays flat.

use std::ops::Range;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Document, Encoding, file, pump};
use crate::every_offset::{AT_A_PLACE, ON_THE_WHOLE};
use crate::rules::YARD;

const PIECES: [&str; 22] = [
    "'",
    "''",
    "/*",
    "*/",
    ";",
    "\r\n",
    "\n",
    "\r",
    "🔧",
    "é",
    "(",
    ")",
    ",",
    "#",
    "#10",
    "1",
    "=",
    "$",
    "\\",
    "",
    "ENDSEC;",
    "#30=PRODUCT_CATEGORY_RELATIONSHIP('',$,#21,#20);",
];

fn random_span(random: &mut Rng, document: &Document) -> Range<usize> {
    let floor = |offset: usize| {
        (0..=offset)
            .rev()
            .find(|&at| document.is_place(at))
            .unwrap()
    };
    let start = random.usize(..=document.text.len());
    floor(start)..floor((start + [0, 0, 1, 3, 40][random.usize(..5)]).min(document.text.len()))
}

/// One notification, of one change or several.
fn edit(client: &mut Client, random: &mut Rng, document: &mut Document) {
    let changes = (0..[1, 1, 2, 5][random.usize(..4)]).map(|_| {
        let span = random_span(random, document);
        document.splice(span, PIECES[random.usize(..PIECES.len())])
    });
    let changes = changes.collect();
    client.change(document, changes);
}

/// Goes back to `text` by one ranged change, so that the document does not decay into noise.
fn restore(client: &mut Client, document: &mut Document, text: &str) {
    let same = document
        .text
        .bytes()
        .zip(text.bytes())
        .take_while(|(own, other)| own == other)
        .count();
    let start = (0..=same).rev().find(|&at| document.is_place(at)).unwrap();
    let change = document.splice(start..document.text.len(), &text[start..]);
    client.change(document, json!([change]));
}

/// Some 40 KB, which is several blocks.
fn catalogue() -> String {
    let product = |id| {
        format!(
            "#{id}0=PRODUCT('{id}','é',$,(#2));\n#{id}1=PRODUCT_DEFINITION_FORMATION('A',$,#{id}0);\r\n"
        ) + &format!("#{id}2=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#{id}0));\n")
    };
    pump().replace(
        "#20=",
        &((10..280).map(product).collect::<String>() + "#20="),
    )
}

#[test]
fn diagnostics_after_random_edits_equal_a_fresh_open() {
    for (encoding, seed) in Encoding::ALL.into_iter().zip(1..) {
        let (mut client, mut random) = (Client::counting(encoding), Rng::with_seed(seed));
        for (text, rounds) in [(pump(), 100), (catalogue(), 20)] {
            let mut document = client.open("a.stp", &text);
            for round in 0..rounds {
                if round % 6 == 5 {
                    restore(&mut client, &mut document, &text);
                }
                (0..random.usize(1..4)).for_each(|_| edit(&mut client, &mut random, &mut document));
                let edited = client.diagnostics(&document);
                assert_eq!(
                    edited,
                    client.fresh_diagnostics(&document),
                    "{encoding:?}, round {round}"
                );
            }
            client.close(&document);
        }
    }
}

/// Returns the server's memory in KiB after each tenth of the edits.
fn soak(edits: usize) -> Vec<u64> {
    let (mut client, mut random) = (Client::start(), Rng::with_seed(21));
    client.write_file("yard.exp", YARD);
    client.write_file("part21.toml", "schema-paths = ['yard.exp']");
    let stack = |id| format!("#{id}0=CRATE({}.);\n#{id}1=STACK((#10,#{id}0));\n", id % 7);
    let yard = file("YARD", &(1..40).map(stack).collect::<String>());
    let texts = [
        pump(),
        pump().replace("PDM_SCHEMA", "CONFIG_CONTROL_DESIGN"),
        catalogue(),
        yard,
    ];
    let mut documents: Vec<_> = texts
        .iter()
        .zip(1..)
        .map(|(text, n)| client.open(&format!("{n}.stp"), text))
        .collect();
    let methods = [&AT_A_PLACE[..], &ON_THE_WHOLE].concat();
    let mut memory = Vec::new();
    for count in 1..=edits {
        // The large document takes a tenth of the edits, and most of the time.
        let index = [0, 0, 0, 1, 1, 1, 2, 3, 3, 3][random.usize(..10)];
        let document = &mut documents[index];
        match random.usize(..1000) {
            0 => {
                client.close(document);
                *document = client.open_uri(&document.uri, &texts[index]);
            }
            1..100 => restore(&mut client, document, &texts[index]),
            _ => {}
        }
        edit(&mut client, &mut random, document);
        if random.usize(..4) == 0 {
            let span = random_span(&mut random, document);
            client.request(
                methods[random.usize(..methods.len())],
                document.params(span),
            );
            let is_current = |params: &Value| {
                documents.iter().any(|document| {
                    params["uri"] == document.uri && params["version"] == document.version
                })
            };
            client
                .backlog
                .retain(|message| is_current(&message["params"]));
        }
        if count % (edits / 10) == 0 {
            for document in &mut documents {
                let edited = client.last_diagnostics(document);
                assert_eq!(
                    edited,
                    client.fresh_diagnostics(document),
                    "after {count} edits"
                );
                // The next comparison needs diagnostics of its own, even if no edit falls here.
                client.change(document, json!([]));
            }
            memory.extend(
                client
                    .resident_memory()
                    .inspect(|size| eprintln!("{size} KiB after {count} edits")),
            );
        }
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
    assert!(memory.len() == 10 || !cfg!(target_os = "linux"));
    // The first tenths fill the caches.
    assert!(
        memory
            .iter()
            .skip(2)
            .all(|&later| later < memory[1] + memory[1] / 4),
        "{memory:?}"
    );
}
