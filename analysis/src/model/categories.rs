//! Categories, products and the links between them, whichever encoding they came in.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use part21_syntax::{Id, Placed, Slot, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::wording::{excerpt, quoted};
use crate::facts::Facts;
use crate::facts::categories::{CategoryFact, Content};
use crate::layout::role::Role;

/// Indices into the graph's own lists.
type Indices = SmallVec<[usize; 2]>;

/// From a definition to its version, and from a version to its product.
type Steps = FxHashMap<(Id, Role), Id>;

pub struct Category {
    pub id: Id,
    name: Option<Arc<str>>,
    /// Whether it lists products itself, as a PRODUCT_RELATED_PRODUCT_CATEGORY does.
    pub is_related: bool,
    /// Each once, in the order listed.
    pub products: Indices,
    /// The relationships that have it as their sub-category, and as their category.
    pub up: Indices,
    pub down: Indices,
    /// In the ARM encoding, the instances that assign products to it.
    pub assignments: SmallVec<[Id; 1]>,
    pub(crate) slot: Slot,
    pub(crate) head: Span,
    pub(crate) name_span: Span,
    /// Whether its statement is whole; if not, nothing is concluded from it.
    pub(crate) is_sure: bool,
    /// Whether a faulty statement may have been meant to relate it to another.
    pub(crate) has_doubtful_link: bool,
}

impl Category {
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("")
    }

    /// `'detail' (#12)`
    pub fn mention(&self) -> String {
        format!("{} ({})", quoted(self.name()), self.id)
    }
}

pub struct Product {
    pub id: Id,
    /// Its `id` attribute: the part number.
    pub label: Arc<str>,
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
        let is_given = |text: &&Arc<str>| !matches!(text.trim(), "" | "/IGNORE" | "/NULL");
        [&self.name, &self.label]
            .into_iter()
            .find(is_given)
            .map_or_else(|| self.id.to_string(), |text| excerpt(text, 80))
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

pub struct Relationship {
    pub id: Id,
    pub parent: usize,
    pub child: usize,
    pub(crate) slot: Slot,
    pub(crate) head: Span,
}

/// Every list is in file order.
#[derive(Default)]
pub struct Graph {
    pub categories: Vec<Category>,
    pub products: Vec<Product>,
    pub relationships: Vec<Relationship>,
    category_index: FxHashMap<Id, usize>,
    product_index: FxHashMap<Id, usize>,
}

/// Gives `id` the next index, unless an earlier definition has it.
fn claim(index: &mut FxHashMap<Id, usize>, id: Id) -> bool {
    let next = index.len();
    match index.entry(id) {
        Entry::Vacant(entry) => *entry.insert(next) == next,
        Entry::Occupied(_) => false,
    }
}

impl Graph {
    pub(crate) fn new(blocks: &[Placed<Facts>]) -> Graph {
        let facts = || {
            blocks.iter().flat_map(|placed| {
                placed
                    .facts()
                    .categories
                    .iter()
                    .map(|fact| (placed.slot, fact))
            })
        };
        let (mut graph, mut steps, mut listed) =
            (Graph::default(), Steps::default(), FxHashSet::default());
        // An instance may refer to a later one, so the nodes come first.
        facts().for_each(|(slot, fact)| graph.add_node(slot, fact, &mut steps));
        facts().for_each(|(slot, fact)| graph.connect(slot, fact, &steps, &mut listed));
        graph
    }

    fn add_node(&mut self, slot: Slot, fact: &CategoryFact, steps: &mut Steps) {
        let (Some(id), head) = (fact.id, fact.head) else {
            return;
        };
        match fact.content {
            Content::Product {
                ref label,
                ref name,
                is_part,
                is_sure,
            } if claim(&mut self.product_index, id) => {
                let (label, name, categories) =
                    (Arc::clone(label), Arc::clone(name), Indices::new());
                self.products.push(Product {
                    id,
                    label,
                    name,
                    categories,
                    usage: None,
                    is_part,
                    slot,
                    head,
                    is_sure,
                });
            }
            Content::Category {
                ref name,
                name_span,
                ref products,
                is_sure,
            } if claim(&mut self.category_index, id) => {
                self.categories.push(Category {
                    id,
                    name: name.clone(),
                    is_related: products.is_some(),
                    products: Indices::new(),
                    up: Indices::new(),
                    down: Indices::new(),
                    assignments: SmallVec::new(),
                    slot,
                    head,
                    name_span,
                    is_sure,
                    has_doubtful_link: false,
                });
            }
            Content::Towards { role, next } => {
                steps.entry((id, role)).or_insert(next);
            }
            _ => {}
        }
    }

    fn connect(
        &mut self,
        slot: Slot,
        fact: &CategoryFact,
        steps: &Steps,
        listed: &mut FxHashSet<(usize, usize)>,
    ) {
        let category = |id: Option<Id>| self.category_index(id?);
        match fact.content {
            Content::Category {
                products: Some(ref products),
                ..
            } => {
                // The second definition of an id is nobody's category.
                let is_own =
                    |category: &Category| (category.slot, category.head) == (slot, fact.head);
                self.list(
                    category(fact.id).filter(|&index| is_own(&self.categories[index])),
                    products,
                    listed,
                );
            }
            Content::Assignment {
                category: assigned,
                ref products,
            } => {
                let assigned = category(assigned);
                if let (Some(index), Some(id)) = (assigned, fact.id) {
                    self.categories[index].assignments.push(id);
                }
                self.list(assigned, products, listed);
            }
            Content::Relationship { parent, child } => {
                match (fact.id, category(Some(parent)), category(Some(child))) {
                    (Some(id), Some(parent), Some(child)) => {
                        self.categories[parent].down.push(self.relationships.len());
                        self.categories[child].up.push(self.relationships.len());
                        self.relationships.push(Relationship {
                            id,
                            parent,
                            child,
                            slot,
                            head: fact.head,
                        });
                    }
                    _ => self.doubt(&[parent, child]),
                }
            }
            Content::Doubt(ref mentioned) => self.doubt(mentioned),
            Content::Towards {
                role: Role::Usage,
                next,
            } => {
                let product = steps
                    .get(&(next, Role::Definition))
                    .and_then(|&it| steps.get(&(it, Role::Formation)));
                if let Some(index) = product.and_then(|&id| self.product_index(id)) {
                    self.products[index].usage = self.products[index].usage.or(fact.id);
                }
            }
            _ => {}
        }
    }

    fn list(
        &mut self,
        category: Option<usize>,
        products: &[Id],
        listed: &mut FxHashSet<(usize, usize)>,
    ) {
        let Some(category) = category else {
            return self.doubt(products);
        };
        for id in products {
            if let Some(product) = self
                .product_index(*id)
                .filter(|&product| listed.insert((category, product)))
            {
                self.categories[category].products.push(product);
                self.products[product].categories.push(category);
                self.products[product].is_sure &= self.categories[category].is_sure;
            }
        }
    }

    fn doubt(&mut self, mentioned: &[Id]) {
        for &id in mentioned {
            if let Some(index) = self.product_index(id) {
                self.products[index].is_sure = false;
            }
            if let Some(index) = self.category_index(id) {
                self.categories[index].has_doubtful_link = true;
            }
        }
    }

    pub fn category_index(&self, id: Id) -> Option<usize> {
        self.category_index.get(&id).copied()
    }

    pub fn product_index(&self, id: Id) -> Option<usize> {
        self.product_index.get(&id).copied()
    }

    pub fn category(&self, id: Id) -> Option<&Category> {
        self.categories.get(self.category_index(id)?)
    }

    pub fn product(&self, id: Id) -> Option<&Product> {
        self.products.get(self.product_index(id)?)
    }

    pub fn parents(&self, category: usize) -> impl Iterator<Item = usize> {
        self.categories[category]
            .up
            .iter()
            .map(|&relationship| self.relationships[relationship].parent)
    }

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
        const MAX_LENGTH: usize = 12;
        let mut paths = Vec::new();
        let mut pending = vec![vec![category]];
        while let Some(path) = pending.pop().filter(|_| paths.len() < max) {
            let parents: Vec<usize> = self
                .parents(path[path.len() - 1])
                .filter(|parent| !path.contains(parent))
                .take(max)
                .collect();
            if parents.is_empty() || path.len() == MAX_LENGTH {
                let names = path
                    .iter()
                    .rev()
                    .map(|&step| excerpt(self.categories[step].name(), 60));
                let names = names.map(|name| {
                    if name.is_empty() {
                        "''".to_owned()
                    } else {
                        name
                    }
                });
                let cut = if parents.is_empty() { "" } else { "… › " };
                paths.push(format!("{cut}{}", names.collect::<Vec<_>>().join(" › ")));
            } else {
                pending.extend(
                    parents
                        .into_iter()
                        .rev()
                        .map(|parent| [path.as_slice(), &[parent]].concat()),
                );
            }
        }
        paths
    }
}

fn breadth_first<I: Iterator<Item = usize>, F: Fn(usize) -> I>(
    start: &[usize],
    next: F,
) -> impl Iterator<Item = usize> + use<I, F> {
    let mut seen = FxHashSet::default();
    let mut queue: VecDeque<usize> = start
        .iter()
        .copied()
        .filter(|&node| seen.insert(node))
        .collect();
    std::iter::from_fn(move || {
        let node = queue.pop_front()?;
        queue.extend(next(node).filter(|&neighbour| seen.insert(neighbour)));
        Some(node)
    })
}
