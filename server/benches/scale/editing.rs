//! An editing session: opening, keystrokes at the top, middle and end, requests, and memory.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use part21_syntax::{Id, Span};
use serde_json::json;

use crate::Result;
use crate::client::Client;
use crate::measure::{p95, resident};
use crate::targets::{Targets, spread};

/// How often the file is opened, each time in a new server.
const OPENINGS: usize = 3;

/// How many of each kind of edit are made at each of the top, the middle and the end.
const KEYSTROKES_PER_PLACE: usize = 20;
const NEW_INSTANCES_PER_PLACE: usize = 2;
const RULE_RUNS_PER_PLACE: usize = 7;

/// A new instance copies an old one, up to this many bytes.
const MAX_TYPED_LEN: u32 = 200;

/// The most requests of each kind.
const MAX_REQUESTS: usize = 100;
const LINES_ON_SCREEN: u32 = 60;

/// Each is undone, which makes twice as many edits.
const EDITS_IN_LONG_SESSION: usize = 5000;

/// The label of each row, with the method that it times.
const REQUESTS: [(&str, &str); 6] = [
    ("Hover p95", "hover"),
    ("Definition p95", "definition"),
    ("Completion p95", "completion"),
    ("Signature help p95", "signatureHelp"),
    ("Inlay hints for a screen p95", "inlayHint"),
    ("Tokens for a screen p95", "semanticTokens/range"),
];

/// What a session measured. Memory is the server's, in bytes.
pub struct Session {
    pub open_time: Duration,
    pub memory_open: u64,
    /// Measured only without rules.
    pub memory_edited: Option<u64>,
    /// Each with the label of its row.
    pub latencies: Vec<(&'static str, Duration)>,
}

impl Session {
    /// A kind of edit for which the file has no place gets no row.
    fn add_p95(&mut self, label: &'static str, times: Vec<Duration>) {
        if let Some(time) = p95(times) {
            self.latencies.push((label, time));
        }
    }
}

/// Edits the file in a real server, with the rules of this `.exp` file if one is given.
pub fn measure(scratch: &Path, file: &Path, rules: Option<&Path>) -> Result<Session> {
    let text = fs::read_to_string(file)?;
    let targets = Targets::of(&text);
    let (mut client, open_time) = open_repeatedly(scratch, file, &text, rules)?;

    let started = Instant::now();
    client.wait_for_rules()?;
    let rules_time = started.elapsed();

    let mut session = Session {
        open_time,
        memory_open: resident(client.process.id())?,
        memory_edited: None,
        latencies: Vec::new(),
    };
    if rules.is_some() {
        let label = "Then, until the rules have run";
        session.latencies.push((label, rules_time));
    }

    add_keystrokes(&mut session, &mut client, &targets)?;

    if rules.is_some() {
        let times = rerun_rules(&mut client, &targets)?;
        session.add_p95("A digit until the rules have run again, p95", times);
        return Ok(session);
    }

    for (label, method) in REQUESTS {
        session.add_p95(label, send_requests(&mut client, &targets, method)?);
    }

    edit_for_long(&mut client, &targets)?;
    session.memory_edited = Some(resident(client.process.id())?);
    Ok(session)
}

/// The last server, and the median time that opening took.
fn open_repeatedly(
    scratch: &Path,
    file: &Path,
    text: &str,
    rules: Option<&Path>,
) -> Result<(Client, Duration)> {
    let mut times = Vec::new();
    loop {
        let (client, time) = Client::open(scratch, file, text, rules)?;
        times.push(time);

        if times.len() == OPENINGS {
            times.sort_unstable();
            return Ok((client, times[OPENINGS / 2]));
        }
    }
}

fn add_keystrokes(session: &mut Session, client: &mut Client, targets: &Targets) -> Result<()> {
    let times = type_inside(client, &targets.coordinates, "7")?;
    session.add_p95("Keystroke p95: a digit in a coordinate", times);

    let times = type_inside(client, &targets.names, "x")?;
    session.add_p95("Keystroke p95: a letter in a category or other name", times);

    let times = change_references(client, targets)?;
    session.add_p95("Keystroke p95: changing a reference", times);

    let times = delete_instances(client, targets)?;
    session.add_p95("Keystroke p95: deleting an instance", times);

    let times = type_new_instances(client, targets)?;
    session.add_p95("Keystroke p95: typing a new instance", times);
    Ok(())
}

fn after_first_character(value: Span) -> Span {
    Span::empty(value.start + 1)
}

fn type_inside(client: &mut Client, values: &[Span], key: &str) -> Result<Vec<Duration>> {
    let mut times = Vec::new();
    for &value in spread(values, KEYSTROKES_PER_PLACE) {
        times.extend(client.edit_and_undo(after_first_character(value), key)?);
    }
    Ok(times)
}

fn change_references(client: &mut Client, targets: &Targets) -> Result<Vec<Duration>> {
    let mut times = Vec::new();
    for &(reference, id) in spread(&targets.references, KEYSTROKES_PER_PLACE) {
        let next_id = Id(id.0 + 1).to_string();
        times.extend(client.edit_and_undo(reference, &next_id)?);
    }
    Ok(times)
}

fn delete_instances(client: &mut Client, targets: &Targets) -> Result<Vec<Duration>> {
    let mut times = Vec::new();
    for instance in spread(&targets.instances, KEYSTROKES_PER_PLACE) {
        times.extend(client.edit_and_undo(instance.whole, "")?);
    }
    Ok(times)
}

/// Types a copy after an instance, one character at a time, and then deletes it.
fn type_new_instances(client: &mut Client, targets: &Targets) -> Result<Vec<Duration>> {
    let new_id = Id(targets.highest_id + 1);

    let mut times = Vec::new();
    for instance in spread(&targets.instances, NEW_INSTANCES_PER_PLACE) {
        let start = instance.entity_name.start;
        let end = instance.whole.end;
        let copied = Span::new(start, end.min(start + MAX_TYPED_LEN));
        // Nobody types the two halves of a CRLF apart.
        let copy = client.buffer.slice(copied).replace('\r', "");
        let typed = format!("\n{new_id}={copy}");

        for (offset, character) in typed.char_indices() {
            let cursor = Span::empty(end + offset as u32);
            times.push(client.edit(cursor, &character.to_string())?);
        }
        client.edit(Span::new(end, end + typed.len() as u32), "")?;
    }
    Ok(times)
}

fn rerun_rules(client: &mut Client, targets: &Targets) -> Result<Vec<Duration>> {
    client.wait_for_rules()?;

    let mut times = Vec::new();
    for &coordinate in spread(&targets.coordinates, RULE_RUNS_PER_PLACE) {
        let started = Instant::now();
        client.edit_and_undo(after_first_character(coordinate), "7")?;
        client.wait_for_rules()?;
        times.push(started.elapsed());
    }
    Ok(times)
}

/// Gives no times if the server never had an answer, since they would measure nothing.
fn send_requests(client: &mut Client, targets: &Targets, method: &str) -> Result<Vec<Duration>> {
    let method = format!("textDocument/{method}");
    let stride = targets.references.len() / MAX_REQUESTS + 1;

    let mut times = Vec::new();
    let mut has_answer = false;
    for (reference, _) in targets.references.iter().step_by(stride) {
        // Straight after an edit beside it, the server has no tree ready for the request.
        client.edit_and_undo(Span::empty(reference.end), " ")?;

        let top_line = client.buffer.line_of(reference.start);
        let screen_end = client.buffer.line_start(top_line + LINES_ON_SCREEN);
        let params = json!({
            "position": client.position(reference.start + 1),
            "range": client.range(Span::new(reference.start, screen_end)),
        });

        let (result, time) = client.request(&method, params)?;
        has_answer |= !result.is_null();
        times.push(time);
    }

    if !has_answer {
        times.clear();
    }
    Ok(times)
}

/// Edits and hovers all over the file, to show whether the server's memory grows.
fn edit_for_long(client: &mut Client, targets: &Targets) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);

    for _ in 0..EDITS_IN_LONG_SESSION {
        let instance = &targets.instances[random.usize(0..targets.instances.len())];
        let replaced = if random.bool() {
            instance.whole
        } else {
            Span::empty(instance.entity_name.end)
        };
        client.edit_and_undo(replaced, " ")?;

        let position = client.position(instance.entity_name.start);
        client.request("textDocument/hover", json!({ "position": position }))?;
    }
    Ok(())
}
