//! An editing session: opening, keystrokes at the top, middle and end, requests, and memory.

use std::path::Path;
use std::time::{Duration, Instant};

use part21_syntax::{Id, Span};
use serde_json::json;

use crate::Result;
use crate::client::Client;
use crate::measure::{p95, peak_resident, resident};
use crate::sample::Sample;
use crate::table::{Column, Figure, Target};
use crate::targets::{Targets, spread};

/// How often the file is opened, each time in a new server.
const OPENINGS: usize = 3;

/// How many of each kind of edit are made at each of the top, the middle and the end.
const KEYSTROKES_PER_PLACE: usize = 20;
const NEW_INSTANCES_PER_PLACE: usize = 2;
const SETTLINGS_PER_PLACE: usize = 7;

/// A new instance copies an old one, up to this many bytes.
const MAX_TYPED_LEN: u32 = 200;

/// The most requests of each kind.
const MAX_REQUESTS: usize = 100;
const LINES_ON_SCREEN: u32 = 60;

/// Each is undone, which makes twice as many edits.
const EDITS_IN_LONG_SESSION: usize = 5000;

/// A keystroke or a request may take this share of the time that opening the file took.
const MAX_SHARE: Target = Target::AtMostShare(0.01);

/// Each row's name for its requests, with their methods. The slowest counts.
const REQUESTS: [(&str, &[&str]); 4] = [
    ("Hover", &["textDocument/hover"]),
    ("Completion", &["textDocument/completion"]),
    (
        "A tree's first level",
        &["part21/productTree", "part21/categoryTree"],
    ),
    (
        "The slowest other request",
        &[
            "textDocument/definition",
            "textDocument/signatureHelp",
            "textDocument/inlayHint",
            "textDocument/semanticTokens/range",
        ],
    ),
];

/// Edits the file in a real server.
pub fn add_session(column: &mut Column, sample: &Sample, scratch: &Path) -> Result<()> {
    let text = sample.text()?;
    let targets = Targets::of(&text);
    let (mut client, open_time) = open_repeatedly(scratch, &sample.file, &text)?;
    column.add_time("Opening, to the first diagnostics", open_time);

    client.wait_for_all_checks()?;
    let memory_open = resident(client.process.id())?;

    let kinds = keystrokes(&mut client, &targets)?;
    add_slowest(column, "Keystroke to diagnostics", kinds, open_time);
    if let Some(time) = p95(type_and_settle(&mut client, &targets)?) {
        column.add_time("Keystroke to those of meaning, p95", time);
    }

    for (title, methods) in REQUESTS {
        let mut kinds = Vec::new();
        for method in methods {
            kinds.push(send_requests(&mut client, &targets, method)?);
        }
        add_slowest(column, title, kinds, open_time);
    }

    edit_for_long(&mut client, &targets)?;
    let memory_edited = resident(client.process.id())?;
    for (when, used) in [
        ("once open", memory_open),
        ("after 10,000 edits", memory_edited),
    ] {
        let label = format!("Server: memory {when} against the file");
        column.add(
            label,
            Target::AtMost(5.0),
            Figure::memory(used, sample.size),
        );
    }
    Ok(())
}

/// The same with the schema's rules.
pub fn add_rules(column: &mut Column, sample: &Sample, scratch: &Path) -> Result<()> {
    let text = sample.text()?;
    let (mut client, _) = Client::open(scratch, &sample.file, &text, Some(&sample.schema))?;
    client.wait_for_all_checks()?;

    let figure = Figure::memory(peak_resident(client.process.id())?, sample.size);
    let label = "Server with rules: peak memory against the file";
    column.add(label, Target::AtMost(7.0), figure);

    if let Some(time) = p95(type_and_settle(&mut client, &Targets::of(&text))?) {
        column.add_time("Keystroke to the findings of rules, p95", time);
    }
    Ok(())
}

/// A kind for which the file has no place has no times, and is left out.
fn add_slowest(column: &mut Column, title: &str, kinds: Vec<Vec<Duration>>, open_time: Duration) {
    let times = kinds.into_iter().filter_map(p95);
    let figures = times.map(|time| Figure::time(time, open_time)).collect();
    column.add_highest(format!("{title}, p95 against opening"), MAX_SHARE, figures);
}

/// The last server, and the median time that opening took.
pub fn open_repeatedly(scratch: &Path, file: &Path, text: &str) -> Result<(Client, Duration)> {
    let mut times = Vec::new();
    loop {
        let (client, time) = Client::open(scratch, file, text, None)?;
        times.push(time);

        if times.len() == OPENINGS {
            times.sort_unstable();
            return Ok((client, times[OPENINGS / 2]));
        }
    }
}

/// The times of each kind of edit.
pub fn keystrokes(client: &mut Client, targets: &Targets) -> Result<Vec<Vec<Duration>>> {
    Ok(vec![
        type_inside(client, &targets.coordinates, "7")?,
        type_inside(client, &targets.names, "x")?,
        change_references(client, targets)?,
        delete_instances(client, targets)?,
        type_new_instances(client, targets)?,
    ])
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

/// Types a digit, and waits for the last of its diagnostics.
fn type_and_settle(client: &mut Client, targets: &Targets) -> Result<Vec<Duration>> {
    client.wait_for_all_checks()?;

    let mut times = Vec::new();
    for &coordinate in spread(&targets.coordinates, SETTLINGS_PER_PLACE) {
        let started = Instant::now();
        client.edit_and_undo(after_first_character(coordinate), "7")?;
        client.wait_for_all_checks()?;
        times.push(started.elapsed());
    }
    Ok(times)
}

/// Gives no times if the server never had an answer, since they would measure nothing.
fn send_requests(client: &mut Client, targets: &Targets, method: &str) -> Result<Vec<Duration>> {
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

        let (result, time) = client.request(method, params)?;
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
