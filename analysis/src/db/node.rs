//! An instance with its references, for checks that follow many of them and parse no text.

use part21_syntax::{Id, Placed, Span};

use super::Db;
use crate::base::code::Code;
use crate::base::finding::Finding;
use crate::facts::mark::Mark;
use crate::facts::{Facts, Instance, Reference};
use crate::layout::layouts::Layout;
use crate::layout::shape::ShapeRole;

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub placed: &'a Placed<Facts>,
    /// Among the instances of its block.
    pub index: usize,
    pub instance: &'a Instance,
    /// In the schema of its section: see [`Db::declared`].
    pub layout: Option<&'a Layout>,
}

impl Db {
    /// The instance with this id, if it can be [judged](Db::can_judge).
    #[inline]
    pub fn node(&self, id: Id) -> Option<Node<'_>> {
        self.any_node(id).filter(|&node| self.can_judge(node))
    }

    /// The first definition of `id`, however faulty.
    #[inline]
    pub fn any_node(&self, id: Id) -> Option<Node<'_>> {
        let place = self.index.ids.first(id.0)?;
        self.node_in(self.document.block(place.slot)?, place.index.into())
    }

    #[inline]
    pub fn node_in<'a>(&'a self, placed: &'a Placed<Facts>, index: usize) -> Option<Node<'a>> {
        let instance = placed.facts().instances.get(index)?;
        Some(Node {
            placed,
            index,
            instance,
            layout: self.own_layout(instance),
        })
    }

    /// The instances of a block, in file order.
    pub fn nodes_in<'a>(&'a self, placed: &'a Placed<Facts>) -> impl Iterator<Item = Node<'a>> {
        (0..).map_while(move |index| self.node_in(placed, index))
    }

    /// Whether all the values of an instance can be read, and no other has its id.
    #[inline]
    pub fn can_judge(&self, node: Node<'_>) -> bool {
        node.instance.is_sound() && self.index.ids.later(node.id().0).is_empty()
    }

    /// The instance that an attribute refers to, if it can be judged.
    pub fn follow(&self, node: Node<'_>, attribute: &str) -> Option<Node<'_>> {
        self.node(node.target(attribute)?)
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub fn id(self) -> Id {
        self.instance.id
    }

    #[inline]
    pub fn role(self) -> Option<ShapeRole> {
        self.layout?.shape_role
    }

    #[inline]
    pub fn mark(self) -> Mark {
        self.instance.mark
    }

    /// Where its `#12` is in the document.
    pub fn offset(self) -> u32 {
        self.placed.start + self.instance.offset
    }

    /// In file order. Those of a following statement that defines no instance are among them, and
    /// are in no field.
    #[inline]
    pub fn references(self) -> impl Iterator<Item = &'a Reference> + Clone {
        let facts = self.placed.facts();
        let next = facts.instances.get(self.index + 1);
        let end = next.map_or(u32::MAX, |next| next.offset);

        let references = &facts.references;
        let first = references.partition_point(|it| it.span().start < self.instance.offset);
        let from_first = references[first..].iter();
        from_first.take_while(move |it| it.span().start < end)
    }

    /// The references in the field with this number.
    #[inline]
    pub fn field(self, number: u8) -> impl Iterator<Item = &'a Reference> + Clone {
        self.references().filter(move |it| it.field == number)
    }

    /// The references in the attribute with this name, in any case.
    pub fn attribute(self, name: &str) -> impl Iterator<Item = &'a Reference> + use<'a> {
        let mut fields = self.layout.into_iter().flat_map(Layout::fields);
        let field = fields.find(|(_, field)| field.slot.name.eq_ignore_ascii_case(name));
        let references = field.map(|(_, field)| self.field(field.number));
        references.into_iter().flatten()
    }

    pub fn targets(self, attribute: &str) -> impl Iterator<Item = Id> + use<'a> {
        self.attribute(attribute).map(|reference| reference.target)
    }

    pub fn target(self, attribute: &str) -> Option<Id> {
        self.targets(attribute).next()
    }

    /// A finding at the instance's id. Its span is relative to the instance.
    pub fn finding(self, code: Code, message: impl Into<String>) -> Finding {
        self.finding_at(self.instance.name(), code, message)
    }

    /// The same at a span of the instance's block.
    pub fn finding_at(self, span: Span, code: Code, message: impl Into<String>) -> Finding {
        Finding::new(code, self.relative(span), message).inside(Some(self.id()))
    }

    /// A span of the instance's block as one that is relative to the instance.
    pub fn relative(self, span: Span) -> Span {
        let start = self.instance.offset;
        Span::new(
            span.start.saturating_sub(start),
            span.end.saturating_sub(start),
        )
    }
}
