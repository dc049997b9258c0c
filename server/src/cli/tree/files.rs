//! Reads the file to print, and with `--follow` those that it leads to.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::Path;

use part21_analysis::Snapshot;
use part21_analysis::ide::NamedFile;
use part21_analysis::products::{JoinedTree, Joiner, Mention, Overview};
use part21_analysis::wording::quoted;
use part21_syntax::{Cancel, Id};

use crate::cli::assigned::Assigned;
use crate::cli::console::note;
use crate::cli::project::Project;
use crate::cli::single_file::{self, Unread};
use crate::cli::status::Status;
use crate::source::{self, Address, Neighbours, Purpose, Whereabouts};

/// All that `tree` prints.
pub(super) struct Contents {
    pub tree: JoinedTree,
    /// In the order in which they were reached.
    pub files: Vec<File>,
    /// Whether `--follow` was given, so that the output names files.
    pub is_followed: bool,
    /// The title of the first file's schema.
    pub schema: Option<String>,
    pub is_approximate: bool,
    /// Of the first file.
    pub overview: Overview,
}

/// What is kept of a file beside its products.
pub(super) struct File {
    pub name: String,
    /// By product.
    pub assigned: HashMap<Id, Assigned>,
}

impl File {
    fn new(address: &Address, snapshot: &Snapshot) -> File {
        let mut assigned = HashMap::new();
        for node in snapshot.product_tree().nodes() {
            let own = Assigned::to(node.product(), snapshot);
            if !own.is_empty() {
                assigned.insert(node.product(), own);
            }
        }
        let name = address.to_string();
        File { name, assigned }
    }
}

impl Contents {
    /// Of one file alone.
    pub fn of(address: &Address, snapshot: &Snapshot) -> Contents {
        let dialect = snapshot.dialect();
        Contents {
            tree: JoinedTree::of(snapshot.product_tree()),
            files: vec![File::new(address, snapshot)],
            is_followed: false,
            schema: dialect.known_schema().map(|it| it.title().to_owned()),
            is_approximate: dialect.is_approximate(),
            overview: snapshot.overview(),
        }
    }

    /// The path of a file from the folder of the first, where it is below that.
    pub fn short_name(&self, file: usize) -> String {
        let path = Path::new(&self.files[file].name);
        let folder = Path::new(&self.files[0].name).parent();
        let below = folder.and_then(|folder| path.strip_prefix(folder).ok());
        below.unwrap_or(path).display().to_string()
    }

    /// Of a file and all that it leads to. Each is read once, so a cycle of files ends.
    pub fn followed(
        address: Address,
        first: Snapshot,
        project: &mut Project,
    ) -> (Contents, Status) {
        let alone = Contents::of(&address, &first);
        let mut walk = Walk {
            project,
            joiner: Joiner::default(),
            files: Vec::new(),
            known: HashMap::from([(address.canonical(), Some(0))]),
            pending: VecDeque::new(),
            warnings: HashSet::new(),
            status: Status::Clean,
        };
        walk.add(address, first);
        walk.follow_all();

        let contents = Contents {
            tree: walk.joiner.finish(),
            files: walk.files,
            is_followed: true,
            ..alone
        };
        (contents, walk.status)
    }
}

struct Walk<'a> {
    project: &'a mut Project,
    joiner: Joiner,
    files: Vec<File>,
    /// The number of each file that was met; `None` if it could not be read.
    known: HashMap<Address, Option<usize>>,
    /// The files whose mentions are yet to be followed.
    pending: VecDeque<(Address, Vec<Mention>)>,
    warnings: HashSet<String>,
    status: Status,
}

impl Walk<'_> {
    /// Gives the file's number. Its snapshot is let go, so that only one is in memory at a time.
    fn add(&mut self, address: Address, snapshot: Snapshot) -> usize {
        self.files.push(File::new(&address, &snapshot));
        let mentions = self.joiner.add(snapshot.product_tree());
        self.pending.push_back((address, mentions));
        self.files.len() - 1
    }

    fn follow_all(&mut self) {
        while let Some((document, mentions)) = self.pending.pop_front() {
            let neighbours = Neighbours::of(&document);
            for mention in mentions {
                let number = match neighbours.find_any(mention.file.step_names()) {
                    Whereabouts::At(address) => self.visit(address),
                    Whereabouts::Missing(path) => self.warn(
                        &document,
                        &mention.file,
                        &format!("but there is no file at {path}"),
                    ),
                    Whereabouts::Unknown => {
                        self.warn(&document, &mention.file, "which is no local file")
                    }
                };
                self.joiner.resolve(mention, number);
            }
        }
    }

    /// The number of a file, which is read if it is new.
    fn visit(&mut self, address: Address) -> Option<usize> {
        let canonical = address.canonical();
        if let Some(&number) = self.known.get(&canonical) {
            return number;
        }

        let number = match self.open(&address) {
            Ok(snapshot) => Some(self.add(address, *snapshot)),
            Err(unread) => {
                let status = unread.report(address.to_string().as_ref());
                self.status = self.status.max(status);
                None
            }
        };
        self.known.insert(canonical, number);
        number
    }

    fn open(&mut self, address: &Address) -> Result<Box<Snapshot>, Unread> {
        let input = self.project.input(address.path.clone());
        let source = source::read_raw(address).and_then(|raw| raw.decode(Purpose::Read));
        let opened = source.and_then(|source| input.open_source(source, &Cancel::default()));
        single_file::snapshot_of(opened)
    }

    /// Says once why a file is not followed, which thus gets no number.
    fn warn(&mut self, document: &Address, file: &NamedFile, reason: &str) -> Option<usize> {
        let name = quoted(&file.step_names().next()?.text);
        let message = format!("{document} names {name}, {reason}");
        if self.warnings.insert(message.clone()) {
            note("warning", &message);
        }
        None
    }
}
