//! The files of the workspace that are not open. None is read until the user asks for a check.
//! From then on their findings and symbols are kept current, from a summary of each.

mod pass;
mod store;
mod summary;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once};

use part21_syntax::Cancel;
use tower_lsp::lsp_types::SymbolInformation;

use super::configuration::Configuration;
use super::connection::Connection;
use super::documents::Documents;
use super::progress::Steps;
use super::threads::{self, locked};
use crate::source::extensions::{APPENDED, COMPRESSED, PLAIN};
use pass::Pass;
use store::Store;

pub(super) use pass::Report;

pub(super) struct Workspace {
    connection: Arc<Connection>,
    configuration: Arc<Configuration>,
    store: Mutex<Store>,
    /// Held for the whole of a pass, so that there is one at a time.
    turn: Mutex<()>,
    /// Stops the check that the user last asked for.
    asked_check: Mutex<Cancel>,
    /// Stops the refresh in hand.
    refresh: Mutex<Cancel>,
    /// Whether a refresh is waiting for its turn.
    is_refresh_due: AtomicBool,
    watching: Once,
}

impl Workspace {
    pub fn new(
        connection: Arc<Connection>,
        configuration: Arc<Configuration>,
        documents: Arc<Documents>,
    ) -> Workspace {
        Workspace {
            store: Mutex::new(Store::new(Arc::clone(&connection), documents)),
            connection,
            configuration,
            turn: Mutex::default(),
            asked_check: Mutex::default(),
            refresh: Mutex::default(),
            is_refresh_due: AtomicBool::new(false),
            watching: Once::new(),
        }
    }

    /// Checks every file in the folders, in place of any check that is under way.
    pub fn check(&self, folders: &[PathBuf], steps: &Steps) -> Report {
        threads::give_way_to_keystrokes();
        std::mem::replace(&mut *locked(&self.asked_check), steps.cancel.clone()).cancel();
        self.watching.call_once(|| self.ask_client_to_watch());

        let _turn = locked(&self.turn);
        Pass::new(self, steps.cancel.clone()).check_all(folders, steps)
    }

    fn ask_client_to_watch(&self) {
        let extensions = PLAIN.iter().chain(&COMPRESSED).chain(&APPENDED);
        let patterns = extensions.map(|extension| {
            let letters = extension.chars();
            let in_any_case = letters.map(|it| format!("[{it}{}]", it.to_ascii_uppercase()));
            format!("*.{}", String::from_iter(in_any_case))
        });
        self.connection.watch("part21-workspace", patterns);
    }

    /// Has what changed since the check be checked again, on another thread.
    pub fn refresh_soon(self: &Arc<Self>) {
        if locked(&self.store).is_empty() || self.is_refresh_due.swap(true, Ordering::SeqCst) {
            return;
        }

        let this = Arc::clone(self);
        if let Err(error) = threads::spawn("workspace", move || this.refresh_in_turn()) {
            self.is_refresh_due.store(false, Ordering::SeqCst);
            self.connection.show_thread_failure(&error);
        }
    }

    fn refresh_in_turn(&self) {
        threads::give_way_to_keystrokes();
        let _turn = locked(&self.turn);
        self.is_refresh_due.store(false, Ordering::SeqCst);

        let cancel = Cancel::default();
        *locked(&self.refresh) = cancel.clone();
        Pass::new(self, cancel).refresh();
    }

    /// Takes back a file's findings, which return with the first refresh that finds it closed.
    pub fn hold_back(&self, path: &Path) {
        locked(&self.store).hold_back(path);
    }

    /// Stops all work, takes the findings back, and forgets the files.
    pub fn clear(&self) {
        let mut store = locked(&self.store);
        self.stop();
        store.clear();
    }

    pub fn stop(&self) {
        locked(&self.asked_check).cancel();
        locked(&self.refresh).cancel();
    }

    /// The first products and categories that match a query, in the files that are not open.
    pub fn symbols(&self, query: &str, limit: usize) -> Vec<SymbolInformation> {
        locked(&self.store).symbols(query, limit)
    }
}
