//! Categories, products and the links between them, whichever encoding they came in.

mod build;
pub(crate) mod slips;

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use part21_syntax::{Id, Slot, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::wording::{excerpt, is_filler, quoted};
use crate::db::Db;
use crate::dialect::profile::plcs_entity;

/// A path from the top that has more categories is cut.
const MAX_PATH_LENGTH: usize = 12;

/// Indices into the graph's own lists.
type Indices = SmallVec<[usize; 2]>;

/// One category instance. Its links are indices into the lists of its [`Graph`].
pub struct Category {
    /// The instance that defines it.
    pub id: Id,
    name: Option<Arc<str>>,
    /// Its `id` attribute, which only the ARM encoding has.
    pub(crate) identifier: Option<Arc<str>>,
    /// Whether it lists products itself, as a PRODUCT_RELATED_PRODUCT_CATEGORY does.
    pub is_related: bool,
    /// Each once, in the order listed.
    pub products: Indices,
    /// The relationships that have it as their sub-category.
    pub up: Indices,
    /// The relationships that have it as their parent.
    pub down: Indices,
    /// In the ARM encoding, the instances that assign products to it.
    pub assignments: SmallVec<[Id; 1]>,
    /// The first id that it lists and that is no product of this file.
    pub(crate) stranger: Option<Id>,
    pub(crate) slot: Slot,
    pub(crate) head: Span,
    pub(crate) name_span: Span,
    /// Whether its statement is whole; if not, nothing is concluded from it.
    pub(crate) is_sure: bool,
    /// Whether a faulty statement may have been meant to relate it to another.
    pub(crate) has_doubtful_link: bool,
}

impl Category {
    /// Its name; empty if that cannot be read.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("")
    }

    /// Where its name is in the document, with the apostrophes.
    pub(crate) fn name_span_in(&self, db: &Db) -> Option<Span> {
        Some(self.name_span.shifted(db.document.block(self.slot)?.start))
    }

    /// `'detail' (#12)`
    pub fn mention(&self) -> String {
        format!("{} ({})", quoted(self.name()), self.id)
    }
}

/// One product instance.
pub struct Product {
    /// The instance that defines it.
    pub id: Id,
    /// The part number: its `id` attribute, or the identifier that is assigned in its place.
    pub label: Arc<str>,
    /// Its `name` attribute, or the name that is assigned in its place.
    pub name: Arc<str>,
    /// The categories that list it, each once.
    pub categories: Indices,
    /// The first assembly usage in which it is the parent.
    pub(crate) usage: Option<Id>,
    pub(crate) is_part: bool,
    pub(crate) slot: Slot,
    pub(crate) head: Span,
    /// False where its own statement, or one that may classify it, is faulty.
    pub(crate) is_sure: bool,
}

impl Product {
    /// The name, or else the part number, or else the instance id.
    pub fn title(&self) -> String {
        for text in [&self.name, &self.label] {
            if !is_filler(text) {
                return excerpt(text, 80);
            }
        }
        self.id.to_string()
    }

    /// In PLCS, whether it is of the entity that a category is for; `None` if the name is no kind
    /// of Product.
    pub(crate) fn is_of_kind(&self, db: &Db, category: &str) -> Option<bool> {
        let entity = plcs_entity(category)?;
        Some(db.is_a(db.instance(self.id)?.instance, &entity))
    }

    pub(crate) fn has_components(&self) -> bool {
        self.usage.is_some()
    }

    /// `product 'pin'`, or `product #12`
    pub(crate) fn mention(&self) -> String {
        let title = self.title();
        if title == self.id.to_string() {
            format!("product {title}")
        } else {
            format!("product {}", quoted(&title))
        }
    }
}

/// An instance that puts one category under another.
pub struct Relationship {
    /// The instance that defines it.
    pub id: Id,
    /// The index of the more general category.
    pub parent: usize,
    /// The index of the sub-category.
    pub child: usize,
    pub(crate) slot: Slot,
    pub(crate) head: Span,
    /// Whether its statement is whole.
    pub(crate) is_sure: bool,
}

/// The categories and products of a file, with their links. Every list is in file order.
#[derive(Default)]
pub struct Graph {
    /// The first definition of each category's id.
    pub categories: Vec<Category>,
    /// The first definition of each product's id.
    pub products: Vec<Product>,
    /// Those that have a category at both ends.
    pub relationships: Vec<Relationship>,
    category_index: FxHashMap<Id, usize>,
    product_index: FxHashMap<Id, usize>,
    /// Built when it is first asked for.
    by_name: OnceLock<FxHashMap<Arc<str>, Indices>>,
}

impl Graph {
    /// The position of an instance in [`Graph::categories`].
    pub fn category_index(&self, id: Id) -> Option<usize> {
        self.category_index.get(&id).copied()
    }

    /// The position of an instance in [`Graph::products`].
    pub fn product_index(&self, id: Id) -> Option<usize> {
        self.product_index.get(&id).copied()
    }

    /// The category that an instance is, if it is one.
    pub fn category(&self, id: Id) -> Option<&Category> {
        self.categories.get(self.category_index(id)?)
    }

    /// The product that an instance is, if it is one.
    pub fn product(&self, id: Id) -> Option<&Product> {
        self.products.get(self.product_index(id)?)
    }

    /// The instances of the category with this name, of which exporters often write one for each
    /// product.
    pub fn named(&self, name: &str) -> &[usize] {
        let by_name = self.by_name.get_or_init(|| {
            let mut by_name: FxHashMap<Arc<str>, Indices> = FxHashMap::default();
            for (index, category) in self.categories.iter().enumerate() {
                if let Some(name) = &category.name {
                    by_name.entry(Arc::clone(name)).or_default().push(index);
                }
            }
            by_name
        });
        by_name.get(name).map_or(&[], |indices| indices)
    }

    /// The first instance of each name, in file order.
    pub(crate) fn first_of_each_name(&self) -> impl Iterator<Item = usize> {
        let is_first =
            |&index: &usize| self.named(self.categories[index].name()).first() == Some(&index);
        (0..self.categories.len()).filter(is_first)
    }

    /// The products that any of these categories lists, each once.
    pub fn products_in(&self, categories: &[usize]) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let listed = categories
            .iter()
            .flat_map(|&index| &self.categories[index].products);
        listed.copied().filter(|&it| seen.insert(it)).collect()
    }

    /// The categories directly above one.
    pub fn parents(&self, category: usize) -> impl Iterator<Item = usize> {
        self.categories[category]
            .up
            .iter()
            .map(|&relationship| self.relationships[relationship].parent)
    }

    /// The categories directly below one.
    pub fn children(&self, category: usize) -> impl Iterator<Item = usize> {
        self.categories[category]
            .down
            .iter()
            .map(|&relationship| self.relationships[relationship].child)
    }

    /// The relationships at either end of which a category is.
    pub fn links_of<'a>(
        &'a self,
        category: &'a Category,
    ) -> impl Iterator<Item = &'a Relationship> {
        category
            .up
            .iter()
            .chain(&category.down)
            .map(|&link| &self.relationships[link])
    }

    /// The categories in `start` and all above them, nearest first.
    pub fn upwards(&self, start: &[usize]) -> impl Iterator<Item = usize> + use<'_> {
        breadth_first(start, |category| self.parents(category))
    }

    /// The categories in `start` and all below them, nearest first.
    pub fn downwards(&self, start: &[usize]) -> impl Iterator<Item = usize> + use<'_> {
        breadth_first(start, |category| self.children(category))
    }

    /// A few paths from the top down to a category, as `part › detail › spare part`.
    pub fn paths(&self, category: usize, max: usize) -> Vec<String> {
        let mut paths = Vec::new();
        // Each leads upwards from the category.
        let mut pending = vec![vec![category]];

        while paths.len() < max
            && let Some(path) = pending.pop()
        {
            let parents: Vec<usize> = self
                .parents(path[path.len() - 1])
                .filter(|parent| !path.contains(parent))
                .take(max)
                .collect();

            if parents.is_empty() {
                paths.push(self.path_text(&path));
            } else if path.len() == MAX_PATH_LENGTH {
                paths.push(format!("… › {}", self.path_text(&path)));
            } else {
                for parent in parents.into_iter().rev() {
                    pending.push([path.as_slice(), &[parent]].concat());
                }
            }
        }
        paths
    }

    fn path_text(&self, upwards: &[usize]) -> String {
        let mut names = Vec::new();
        for &category in upwards.iter().rev() {
            match self.categories[category].name() {
                "" => names.push("''".to_owned()),
                name => names.push(excerpt(name, 60)),
            }
        }
        names.join(" › ")
    }
}

fn breadth_first<I: Iterator<Item = usize>, F: Fn(usize) -> I>(
    start: &[usize],
    next: F,
) -> impl Iterator<Item = usize> + use<I, F> {
    let mut seen = FxHashSet::default();
    let mut queue = VecDeque::new();
    for &node in start {
        if seen.insert(node) {
            queue.push_back(node);
        }
    }

    std::iter::from_fn(move || {
        let node = queue.pop_front()?;
        for neighbour in next(node) {
            if seen.insert(neighbour) {
                queue.push_back(neighbour);
            }
        }
        Some(node)
    })
}
