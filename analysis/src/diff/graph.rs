//! A file as a graph: a node for each statement, and a link for each reference.

mod build;
mod definitions;
pub(super) mod hashes;

use std::ops::{Index, IndexMut};

use part21_syntax::{Id, Value};

use self::definitions::Definitions;
use super::changes::Caveats;
use super::reading::Reader;
use crate::db::Db;
use crate::facts::Instance;

/// A statement, by its position in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(pub u32);

/// One value for each node of a graph.
pub(super) struct PerNode<T>(Vec<T>);

/// One end of a reference, as seen from the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub site: Site,
    pub node: Node,
}

/// Where in its statement a reference is: the attribute, then the position among the references
/// of that attribute. The members of a set have the same site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// To what a statement refers to.
    Down,
    /// To the statements that refer to it.
    Up,
}

/// What is kept of a statement beside its links.
pub(super) struct Entry<'a> {
    pub instance: Option<&'a Instance>,
    /// Where its content ends in that of the graph.
    content_end: usize,
    /// Where its first token is in the file.
    pub offset: u32,
    /// A hash of its entity's name.
    pub entity: u32,
    pub form: Form,
    /// Whether its first attribute is an IFC GlobalId.
    pub has_global_id: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Its content and its links say all about it.
    Plain,
    /// Its sites do not show exactly where each reference is.
    Intricate,
    /// Its content is its text.
    Unreadable,
}

/// The links of all nodes in one direction.
struct Links {
    /// Those of a node run from its own start to that of the next.
    starts: Vec<u32>,
    links: Vec<Link>,
}

pub(super) struct Graph<'a> {
    entries: Vec<Entry<'a>>,
    /// The statements in canonical form, one after the other. All references look alike there.
    content: Vec<u8>,
    down: Links,
    up: Links,
    definitions: Definitions<'a>,
    pub caveats: Caveats,
}

impl<'a> Graph<'a> {
    pub fn new(db: &'a Db, reader: Reader<'a>) -> Graph<'a> {
        build::build(db, reader)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// How many nodes and links it has.
    pub fn size(&self) -> usize {
        self.len() + self.down.links.len()
    }

    /// In file order.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        (0..self.len() as u32).map(Node)
    }

    pub fn per_node<T: Clone>(&self, value: T) -> PerNode<T> {
        PerNode(vec![value; self.len()])
    }

    #[inline]
    pub fn entry(&self, node: Node) -> &Entry<'a> {
        &self.entries[node.0 as usize]
    }

    #[inline]
    pub fn content(&self, node: Node) -> &[u8] {
        let start = match node.0.checked_sub(1) {
            Some(previous) => self.entry(Node(previous)).content_end,
            None => 0,
        };
        &self.content[start..self.entry(node).content_end]
    }

    /// Those that lead down are sorted by site.
    #[inline]
    pub fn links(&self, node: Node, direction: Direction) -> &[Link] {
        match direction {
            Direction::Down => self.down.of(node),
            Direction::Up => self.up.of(node),
        }
    }

    #[inline]
    pub fn neighbours(&self, node: Node, direction: Direction) -> impl Iterator<Item = Node> {
        self.links(node, direction).iter().map(|link| link.node)
    }

    /// The first definition of an id.
    pub fn node(&self, id: Id) -> Option<Node> {
        self.definitions.node(self.definitions.of_instance(id)?)
    }

    /// What a `#12` or `@12` refers to.
    pub fn target(&self, reference: Value<'_>) -> Option<Node> {
        self.definitions.node(self.definitions.of(reference)?)
    }

    /// The scope that a statement is in, or else its data section if the file has several.
    pub fn container(&self, node: Node) -> Option<Node> {
        let last = self.down.of(node).last()?;
        Some(last.node).filter(|_| last.site == Site::CONTAINER)
    }

    /// The GlobalId of an IFC instance, and the content that follows it.
    pub fn global_id(&self, node: Node) -> Option<(&[u8], &[u8])> {
        if !self.entry(node).has_global_id {
            return None;
        }
        build::split_at_first_string(self.content(node))
    }
}

impl Links {
    #[inline]
    fn of(&self, node: Node) -> &[Link] {
        let index = node.0 as usize;
        &self.links[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// The same links, seen from their other ends.
    fn reversed(&self) -> Links {
        let mut starts = vec![0; self.starts.len()];
        for link in &self.links {
            starts[link.node.0 as usize] += 1;
        }

        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }

        // Each node's links are filled in from their end, which leaves its start behind.
        let mut links = self.links.clone();
        for node in (0..self.starts.len() as u32 - 1).rev().map(Node) {
            for link in self.of(node) {
                let start = &mut starts[link.node.0 as usize];
                *start -= 1;
                links[*start as usize] = Link { node, ..*link };
            }
        }
        Links { starts, links }
    }
}

impl Site {
    const POSITION_BITS: u32 = 24;
    const MAX_ATTRIBUTE: u32 = (u32::MAX >> Self::POSITION_BITS) - 1;

    /// That of the OwnerHistory, which follows the GlobalId of an IFC instance.
    pub const OWNER_HISTORY: Site = Site(1 << Self::POSITION_BITS);
    /// That of the link from a statement to its [container](Graph::container).
    const CONTAINER: Site = Site(u32::MAX);
    /// Stands for all the sites that are too far out to be numbered.
    const BEYOND: Site = Site(u32::MAX - 1);

    #[inline]
    fn new(attribute: u32, position: u32) -> Site {
        if attribute > Self::MAX_ATTRIBUTE || position >> Self::POSITION_BITS != 0 {
            return Site::BEYOND;
        }
        Site((attribute << Self::POSITION_BITS) | position)
    }

    /// The first site of the same attribute.
    #[inline]
    pub fn attribute(self) -> Site {
        Site(self.0 >> Self::POSITION_BITS << Self::POSITION_BITS)
    }
}

impl<T> Index<Node> for PerNode<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: Node) -> &T {
        &self.0[node.0 as usize]
    }
}

impl<T> IndexMut<Node> for PerNode<T> {
    #[inline]
    fn index_mut(&mut self, node: Node) -> &mut T {
        &mut self.0[node.0 as usize]
    }
}
