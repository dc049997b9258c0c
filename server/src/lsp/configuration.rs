//! Keeps each open document's settings current, and tells the user what is wrong with them.

use std::collections::{BTreeSet, HashMap};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::watch;
use tower_lsp::lsp_types::MessageType;

use super::connection::Connection;
use super::document::{Configured, Document};
use super::documents::Documents;
use super::settings::{Scope, Settings};
use super::threads::{self, locked};
use super::watcher;
use crate::config::{self, Library, Problem, Resolved, Sources};

/// Changes come in bursts, and a file that is being saved is empty for a moment.
const SETTLING_TIME: Duration = Duration::from_millis(50);

/// The settings of a session, from the editor and from disk.
pub(super) struct Configuration {
    pub editor: Settings,
    connection: Arc<Connection>,
    documents: Arc<Documents>,
    library: Arc<Library>,
    /// The problems that were shown and still stand.
    reported: Mutex<BTreeSet<Problem>>,
    /// Held while settings are read and applied, so that older ones never overtake newer.
    turn: Mutex<()>,
    /// Wakes the thread that reloads, once there is one.
    reloads: Mutex<Option<Sender<()>>>,
    /// How many questions about its settings the client has yet to answer.
    unanswered: watch::Sender<usize>,
}

impl Configuration {
    pub fn new(connection: Arc<Connection>, documents: Arc<Documents>) -> Configuration {
        Configuration {
            editor: Settings::default(),
            connection,
            documents,
            library: Arc::default(),
            reported: Mutex::default(),
            turn: Mutex::default(),
            reloads: Mutex::default(),
            unanswered: watch::Sender::new(0),
        }
    }

    /// Starts to follow the settings, in the editor and on disk. `after_reload` is called
    /// whenever they, or any file, may have changed.
    pub fn start(self: &Arc<Self>, after_reload: impl Fn() + Send + 'static) {
        let (sender, reloads) = mpsc::channel();
        *locked(&self.reloads) = Some(sender);

        let this = Arc::clone(self);
        if let Err(error) = threads::spawn("settings", move || this.follow(&reloads, after_reload))
        {
            self.connection.show_thread_failure(&error);
        }
        self.reload_soon();
        self.pull();

        // The client may see changes that we cannot, such as those on a network drive.
        let names = [config::FILE_NAME, "*.exp"];
        self.connection.watch("part21-settings", names);
    }

    /// Asks the client for its settings, if it can be asked.
    pub fn pull(self: &Arc<Self>) {
        if !self.connection.abilities().configuration {
            return;
        }

        let question = self.editor.ask();
        self.unanswered.send_modify(|count| *count += 1);
        let this = Arc::clone(self);
        self.connection.runtime.spawn(async move {
            let request = this.connection.client.configuration(question.items());
            if let Ok(sections) = request.await {
                this.editor.take_answer(&question, sections);
                this.reload_soon();
            }
            this.unanswered.send_modify(|count| *count -= 1);
        });
    }

    /// Waits a short while for the settings that the client was asked for.
    pub async fn editor_has_answered(&self) {
        const PATIENCE: Duration = Duration::from_secs(5);

        let mut unanswered = self.unanswered.subscribe();
        let _ = tokio::time::timeout(PATIENCE, unanswered.wait_for(|&count| count == 0)).await;
    }

    /// Has all settings read again, on another thread.
    pub fn reload_soon(&self) {
        if let Some(reloads) = &*locked(&self.reloads) {
            // This fails only if the thread could not start, which the user has been told.
            let _ = reloads.send(());
        }
    }

    /// Sleeps until there is a reason to reload, and then does.
    fn follow(self: &Arc<Self>, reloads: &Receiver<()>, after_reload: impl Fn()) {
        let mut sources = Sources::default();
        let mut _watcher;

        while reloads.recv().is_ok() {
            std::thread::sleep(SETTLING_TIME);
            while reloads.try_recv().is_ok() {}

            // A change between reading a file and watching it would be lost. So we watch first, and
            // go round again if the reading leads to other files.
            loop {
                let this = Arc::clone(self);
                _watcher = watcher::watch(&sources, move || this.reload_soon())
                    .inspect_err(|error| tracing::warn!("cannot watch the settings: {error}"));

                let watched = std::mem::replace(&mut sources, self.reload());
                if sources == watched {
                    break;
                }
            }
            after_reload();
        }
    }

    /// Reads and applies the settings of every open document, and returns where they came from.
    fn reload(&self) -> Sources {
        let _turn = locked(&self.turn);

        // Faults in the editor's settings are shown even while no document is open.
        let mut by_scope = HashMap::new();
        by_scope.insert(Scope::default(), self.resolve(&Scope::default()));

        for document in self.documents.all() {
            let resolved = by_scope
                .entry(self.editor.scope_of(&document.uri))
                .or_insert_with_key(|scope| self.resolve(scope));
            self.apply(resolved, &document);
        }

        let mut sources = Sources::default();
        let mut standing = Vec::new();
        for resolved in by_scope.into_values() {
            sources.extend(resolved.sources);
            standing.extend(resolved.problems);
        }

        // A problem that was mended is news again if it comes back.
        let mut reported = locked(&self.reported);
        standing.extend(self.library.failures());
        reported.retain(|problem| standing.contains(problem));
        sources
    }

    /// Gives a new document its first settings.
    pub fn configure(&self, document: &Document) {
        let _turn = locked(&self.turn);
        let resolved = self.resolve(&self.editor.scope_of(&document.uri));
        self.apply(&resolved, document);

        // Its settings may come from files that are not watched yet.
        self.reload_soon();
    }

    /// The settings of a scope as they are now. Nobody is told of their problems.
    pub fn read(&self, scope: &Scope) -> Resolved {
        let layers = self.editor.layers(scope);
        Resolved::new(scope.search_from.as_deref(), &layers, &self.library)
    }

    fn resolve(&self, scope: &Scope) -> Resolved {
        let resolved = self.read(scope);
        self.report(&resolved.problems);
        resolved
    }

    fn apply(&self, resolved: &Resolved, document: &Document) {
        if document.configure(resolved) == Configured::Changed {
            self.connection.refresh_hints();
        }
    }

    /// Shows the faults of the schemas that were compiled only when an analysis needed them.
    pub fn report_schema_failures(&self) {
        self.report(&self.library.failures());
    }

    /// Shows each problem once.
    pub fn report(&self, problems: &[Problem]) {
        let mut reported = locked(&self.reported);
        for problem in problems {
            let is_news = reported.insert(problem.clone());
            if !is_news {
                continue;
            }

            match problem {
                Problem::Warning(message) => self.connection.show(MessageType::WARNING, message),
                Problem::Fatal(message) => {
                    let message = format!("{message} (part21 goes on without it)");
                    self.connection.show(MessageType::ERROR, &message);
                }
            }
        }
    }
}
