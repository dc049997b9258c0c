//! A writer at an editor, who takes completions and actions and types only into placeholders.

use std::sync::Arc;

use part21_analysis::edits::{Action, refactorings};
use part21_analysis::ide::completions;
use part21_analysis::{Config, Snapshot};
use part21_syntax::{Edit, Span};

use crate::fixture::apply;

pub struct Session {
    pub snapshot: Snapshot,
}

impl Session {
    pub fn new(text: &str, config: Arc<Config>) -> Session {
        Session {
            snapshot: Snapshot::of(text, config),
        }
    }

    pub fn text(&self) -> String {
        self.snapshot.buffer().text().into_owned()
    }

    #[track_caller]
    fn find(&self, needle: &str) -> u32 {
        let text = self.text();
        text.find(needle)
            .unwrap_or_else(|| panic!("no {needle} in {text}")) as u32
    }

    /// The actions with the cursor on the first `needle`.
    #[track_caller]
    pub fn actions(&self, needle: &str) -> Vec<Action> {
        refactorings(&self.snapshot, Span::empty(self.find(needle)))
    }

    /// The titles of the additions there.
    #[track_caller]
    pub fn menu(&self, needle: &str) -> Vec<String> {
        let titles = self.actions(needle).into_iter().map(|action| action.title);
        titles.filter(|title| title.starts_with("Add ")).collect()
    }

    /// Takes the action whose title starts with `title`.
    #[track_caller]
    pub fn act(&mut self, needle: &str, title: &str) {
        let mut actions = self.actions(needle).into_iter();
        let Some(action) = actions.find(|it| it.title.starts_with(title)) else {
            panic!("no {title} in {:?}\n{}", self.menu(needle), self.text());
        };
        self.snapshot = apply(&self.snapshot, &action.edits);
    }

    /// Types `word` on a new last line of the data, and takes the item whose label starts with
    /// `label`. Each of `typed` is the text of a placeholder, and what is typed over it.
    #[track_caller]
    pub fn complete(&mut self, word: &str, label: &str, typed: &[(&str, &str)]) {
        let start = self.text().rfind("ENDSEC;").unwrap_or(0) as u32;
        self.snapshot = apply(&self.snapshot, &[Edit::insert(start, format!("{word}\n"))]);

        let items = completions(&self.snapshot, start + word.len() as u32).items;
        let Some(item) = items.iter().find(|it| it.label.starts_with(label)) else {
            let labels: Vec<&String> = items.iter().map(|it| &it.label).take(12).collect();
            panic!("no {label} in {labels:?}\n{}", self.text());
        };

        let snippet = item.snippet.as_ref().unwrap();
        assert_eq!(expand(snippet, &[]), item.text);
        let mut edits = item.additional.clone();
        edits.push(Edit::replace(item.span, expand(snippet, typed)));
        self.snapshot = apply(&self.snapshot, &edits);
    }
}

fn expand(snippet: &str, typed: &[(&str, &str)]) -> String {
    let mut pieces = snippet.split("${");
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (stop, rest) = piece.split_once('}').unwrap();
        let (_, shown) = stop.split_once(':').unwrap();
        let over = typed.iter().find(|(old, _)| *old == shown);
        text += over.map_or(shown, |(_, new)| new);
        text += rest;
    }
    text.replace("\\$", "$")
}
