//! An editing session: opening, keystrokes at the top, middle and end, requests, and memory.

use std::path::Path;
use std::time::{Duration, Instant};

use part21_syntax::{Id, Parser, Span, SyntaxKind};
use serde_json::json;

use crate::Result;
use crate::client::Client;
use crate::measure::{p95, resident};

pub struct Session {
    pub open: Duration,
    pub memory_open: u64,
    pub memory_edited: Option<u64>,
    pub latencies: Vec<(&'static str, Duration)>,
}

/// The places to edit, each list in file order.
#[derive(Default)]
struct Targets {
    coordinates: Vec<Span>,
    /// Of categories; in a file without any, other text.
    names: Vec<Span>,
    references: Vec<(Span, Id)>,
    /// Each with its entity's name.
    instances: Vec<(Span, Span)>,
    highest: u64,
}

impl Targets {
    fn of(text: &str) -> Targets {
        let (mut targets, mut strings) = (Targets::default(), Vec::new());
        Parser::for_each(text, |statement| {
            let (Some(id), Some(record)) = (statement.id(), statement.records().next()) else {
                return;
            };
            let first = |kind| statement.descendants().find(|value| value.kind() == kind);
            let name = record.keyword().raw();
            targets.highest = targets.highest.max(id.0);
            targets
                .instances
                .push((statement.span(), record.keyword().span()));
            targets.coordinates.extend(
                first(SyntaxKind::Real)
                    .filter(|_| name.contains("POINT"))
                    .map(|value| value.span()),
            );
            targets.references.extend(
                first(SyntaxKind::InstanceName).and_then(|value| Some((value.span(), value.id()?))),
            );
            let names = if name.ends_with("PRODUCT_CATEGORY") {
                &mut targets.names
            } else {
                &mut strings
            };
            names.extend(first(SyntaxKind::String).map(|value| value.span()));
        });
        if targets.names.is_empty() {
            targets.names = strings;
        }
        targets
    }
}

/// So many from each of the top, the middle and the end.
fn spread<T>(all: &[T], each: usize) -> impl Iterator<Item = &T> {
    let last = all.len().saturating_sub(each);
    [0, last / 2, last]
        .into_iter()
        .flat_map(move |start| all.iter().skip(start).take(each))
}

fn keystrokes(
    client: &mut Client,
    targets: &Targets,
) -> Result<Vec<(&'static str, Vec<Duration>)>> {
    let mut undone = |edits: Vec<(Span, String)>| -> Result<Vec<Duration>> {
        Ok(edits
            .iter()
            .map(|(span, text)| client.edit_and_undo(*span, text))
            .collect::<Result<Vec<_>>>()?
            .concat())
    };
    let inside = |spans: &[Span], text: &str| {
        spread(spans, 20)
            .map(|span| (Span::empty(span.start + 1), text.to_owned()))
            .collect()
    };
    let mut times = vec![
        (
            "Keystroke p95: a digit in a coordinate",
            undone(inside(&targets.coordinates, "7"))?,
        ),
        (
            "Keystroke p95: a letter in a category or other name",
            undone(inside(&targets.names, "x"))?,
        ),
        (
            "Keystroke p95: changing a reference",
            undone(
                spread(&targets.references, 20)
                    .map(|(span, id)| (*span, Id(id.0 + 1).to_string()))
                    .collect(),
            )?,
        ),
        (
            "Keystroke p95: deleting an instance",
            undone(
                spread(&targets.instances, 20)
                    .map(|(span, _)| (*span, String::new()))
                    .collect(),
            )?,
        ),
    ];
    let mut typing = Vec::new();
    for &(span, keyword) in spread(&targets.instances, 2) {
        let new = format!(
            "\n{}={}",
            Id(targets.highest + 1),
            client
                .buffer
                .slice(Span::new(keyword.start, span.end.min(keyword.start + 200)))
        );
        for (at, character) in new.char_indices() {
            typing.push(client.edit(Span::empty(span.end + at as u32), &character.to_string())?);
        }
        client.edit(Span::new(span.end, span.end + new.len() as u32), "")?;
    }
    times.push(("Keystroke p95: typing a new instance", typing));
    Ok(times)
}

/// Each request comes straight after an edit beside it, so no tree is ready for it.
fn requests(client: &mut Client, targets: &Targets) -> Result<Vec<(&'static str, Vec<Duration>)>> {
    const SCREEN: u32 = 60;
    let methods = [
        ("Hover p95", "hover"),
        ("Definition p95", "definition"),
        ("Completion p95", "completion"),
        ("Signature help p95", "signatureHelp"),
        ("Inlay hints for a screen p95", "inlayHint"),
        ("Tokens for a screen p95", "semanticTokens/range"),
    ];
    let measure = |(label, method): (&'static str, &str)| -> Result<_> {
        let (mut times, mut answered) = (Vec::new(), false);
        for (span, _) in targets
            .references
            .iter()
            .step_by(targets.references.len() / 100 + 1)
        {
            client.edit_and_undo(Span::empty(span.end), " ")?;
            let screen = Span::new(
                span.start,
                client
                    .buffer
                    .line_start(client.buffer.line_of(span.start) + SCREEN),
            );
            let params = json!({ "position": client.position(span.start + 1), "range": client.range(screen) });
            let (result, time) = client.request(&format!("textDocument/{method}"), params)?;
            answered |= !result.is_null();
            times.push(time);
        }
        Ok((label, if answered { times } else { Vec::new() }))
    };
    methods.into_iter().map(measure).collect()
}

pub fn measure(folder: &Path, file: &Path, text: &str, rules: Option<&Path>) -> Result<Session> {
    let targets = Targets::of(text);
    let mut opens = (0..2)
        .map(|_| Ok(Client::open(folder, file, text, rules)?.1))
        .collect::<Result<Vec<_>>>()?;
    let (mut client, open) = Client::open(folder, file, text, rules)?;
    opens.push(open);
    opens.sort_unstable();
    let started = Instant::now();
    client.wait_for_rules()?;
    let mut latencies =
        Vec::from_iter(rules.map(|_| ("Then, until the rules have run", started.elapsed())));
    let memory_open = resident(client.process.id())?;
    let mut series = keystrokes(&mut client, &targets)?;
    let mut memory_edited = None;
    if rules.is_some() {
        client.wait_for_rules()?;
        let mut again = |span: &Span| {
            let started = Instant::now();
            client.edit_and_undo(Span::empty(span.start + 1), "7")?;
            client.wait_for_rules().map(|()| started.elapsed())
        };
        series.push((
            "A digit until the rules have run again, p95",
            spread(&targets.coordinates, 7)
                .map(&mut again)
                .collect::<Result<_>>()?,
        ));
    } else {
        series.extend(requests(&mut client, &targets)?);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let (span, keyword) = targets.instances[random.usize(0..targets.instances.len())];
            client.edit_and_undo(
                if random.bool() {
                    span
                } else {
                    Span::empty(keyword.end)
                },
                " ",
            )?;
            client.request(
                "textDocument/hover",
                json!({ "position": client.position(keyword.start) }),
            )?;
        }
        memory_edited = Some(resident(client.process.id())?);
    }
    latencies.extend(
        series
            .into_iter()
            .filter_map(|(label, times)| Some((label, p95(times)?))),
    );
    Ok(Session {
        open: opens[1],
        memory_open,
        memory_edited,
        latencies,
    })
}
