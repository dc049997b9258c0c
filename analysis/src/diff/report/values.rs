//! Compares two values, and narrows a difference down to the elements that it is in.

use std::collections::VecDeque;
use std::hash::Hash;

use part21_syntax::{SyntaxKind as K, Value};
use rustc_hash::FxHashMap;

use super::Comparison;
use crate::diff::canonical::{References, Typing, Writer, rounded};
use crate::diff::changes::{AttributeChange, Written};
use crate::diff::file::{NEW, OLD};

/// A list of so many plain values, such as a point's coordinates, is best shown whole.
const SHORT_LIST: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub value: Value<'a>,
    pub typing: Typing<'a>,
}

/// An element of an aggregate, with its index there.
type Element<'a> = (usize, Operand<'a>);

/// Gathers what differs in one pair of statements.
pub(super) struct Differences<'a> {
    comparison: Comparison<'a>,
    /// What the spans of each statement are relative to.
    bases: [u32; 2],
    name: String,
    position: Vec<usize>,
    changes: Vec<AttributeChange>,
}

/// Writes a reference so that it equals those to its target's partner.
struct ByPartner<'a> {
    comparison: Comparison<'a>,
    side: usize,
}

impl References for ByPartner<'_> {
    fn take(&mut self, reference: Value<'_>, _: u32, bytes: &mut Vec<u8>) -> bool {
        let Comparison { files, pairs } = self.comparison;
        let Some(target) = files[self.side].graph.target(reference) else {
            return false;
        };

        let number = pairs.common_number(self.side, target);
        bytes.extend_from_slice(&number.to_le_bytes());
        true
    }
}

impl<'a> Differences<'a> {
    /// `changes` are those that have been found already.
    pub fn new(comparison: Comparison<'a>, bases: [u32; 2], changes: Vec<AttributeChange>) -> Self {
        Differences {
            comparison,
            bases,
            name: String::new(),
            position: Vec::new(),
            changes,
        }
    }

    pub fn attribute(&mut self, name: String, operands: [Option<Operand<'_>>; 2]) {
        self.name = name;
        match operands {
            [Some(old), Some(new)] => self.compare([old, new]),
            _ => self.note(operands),
        }
    }

    pub fn finish(self) -> Vec<AttributeChange> {
        self.changes
    }

    /// Its recursion is as deep as the parentheses, which the parser limits.
    fn compare(&mut self, [old, new]: [Operand<'_>; 2]) {
        let typing = common_typing(old.typing, new.typing);
        let operands = [old, new].map(|operand| Operand { typing, ..operand });
        if self.canonical(OLD, operands[OLD]) == self.canonical(NEW, operands[NEW]) {
            return;
        }

        let count = self.changes.len();
        let are_lists = operands.iter().all(|it| it.value.kind() == K::List);
        if are_lists && !operands.iter().all(|it| is_short(it.value)) {
            self.compare_elements(operands);
        } else if let Some(contents) = typed_lists(operands) {
            self.compare(contents);
        }

        if self.changes.len() == count {
            self.note(operands.map(Some));
        }
    }

    fn compare_elements(&mut self, lists: [Operand<'_>; 2]) {
        let (is_unordered, typing) = lists[NEW].typing.elements();
        let [old, new] = lists.map(|list| {
            let elements = list.value.items().map(|value| Operand { value, typing });
            elements.enumerate().collect::<Vec<_>>()
        });

        if is_unordered {
            self.compare_members([old, new]);
            return;
        }

        let first = self.changes.len();
        if old.len() == new.len() {
            for ((index, old), (_, new)) in old.into_iter().zip(new) {
                self.at(index, |this| this.compare([old, new]));
            }
        } else {
            self.compare_shifted([old, new]);
        }
        self.mark_moves(first);
    }

    /// Finds the references that have only changed places in the current list, whose changes start
    /// at `first`.
    fn mark_moves(&mut self, first: usize) {
        let Comparison { files, pairs } = self.comparison;
        let number = |side: usize, value: &Option<Written>| {
            let target = files[side].graph.node(value.as_ref()?.target?)?;
            Some(pairs.common_number(side, target))
        };

        let depth = self.position.len();
        let changes = self.changes[first..].iter_mut();
        let elements: Vec<_> = changes
            .filter(|it| it.position.len() == depth + 1)
            .collect();

        let mut old_places = FxHashMap::default();
        for element in &elements {
            if let Some(number) = number(OLD, &element.old) {
                old_places.insert(number, element.position[depth]);
            }
        }
        for element in elements {
            if let Some(number) = number(NEW, &element.new) {
                let place = element.position[depth];
                element.moved_from = old_places.get(&number).copied().filter(|&it| it != place);
            }
        }
    }

    fn compare_members(&mut self, members: [Vec<Element<'_>>; 2]) {
        let (_, rest) = pair_off(members, |side, it| Some(self.canonical(side, it)));
        let (twins, rest) = pair_off(rest, |side, it| self.target_hash(side, it));
        for twins in twins {
            self.note(twins.map(Some));
        }

        if let [[(_, old)], [(_, new)]] = rest.each_ref().map(Vec::as_slice) {
            self.note([Some(*old), Some(*new)]);
            return;
        }
        for (side, members) in rest.into_iter().enumerate() {
            for (_, member) in members {
                self.note_only(side, member);
            }
        }
    }

    /// Lists of different lengths: what was inserted or deleted, if that is all.
    fn compare_shifted(&mut self, mut elements: [Vec<Element<'_>>; 2]) {
        let [old, new] = [OLD, NEW].map(|side| {
            let elements = elements[side].iter();
            Vec::from_iter(elements.map(|&(_, it)| self.canonical(side, it)))
        });
        let is_equal = |(old, new): &(&Vec<u8>, &Vec<u8>)| old == new;
        let start = old.iter().zip(&new).take_while(is_equal).count();
        let from_end = old[start..].iter().rev().zip(new[start..].iter().rev());
        let end = from_end.take_while(is_equal).count();

        for elements in &mut elements {
            elements.truncate(elements.len() - end);
            elements.drain(..start);
        }

        let bytes = [old, new];
        let (_, rest) = pair_off(elements.clone(), |side, it| Some(self.canonical(side, it)));
        let kept = [OLD, NEW].map(|side| {
            let is_lone = |index| rest[side].binary_search_by_key(&index, |it| it.0).is_ok();
            let kept = elements[side].iter().filter(|it| !is_lone(it.0));
            Vec::from_iter(kept.map(|it| &bytes[side][it.0]))
        });

        // If those that stay are in another order too, they have to be shown as well.
        let shown = if kept[OLD] == kept[NEW] {
            rest
        } else {
            elements
        };
        for (side, elements) in shown.into_iter().enumerate() {
            for (index, element) in elements {
                self.at(index, |this| this.note_only(side, element));
            }
        }
    }

    fn at(&mut self, index: usize, work: impl FnOnce(&mut Self)) {
        self.position.push(index + 1);
        work(self);
        self.position.pop();
    }

    fn canonical(&self, side: usize, operand: Operand<'_>) -> Vec<u8> {
        let comparison = self.comparison;
        let mut writer = Writer::new(ByPartner { comparison, side });
        writer.value(operand.value, operand.typing);
        writer.bytes
    }

    /// The canonical form of a value without references, with its numbers rounded.
    fn rough(&self, side: usize, operand: Operand<'_>) -> Option<Vec<u8>> {
        let comparison = self.comparison;
        let mut writer = Writer::new(ByPartner { comparison, side });
        writer.value(operand.value, operand.typing);

        if writer.position > 0 {
            return None;
        }
        Some(rounded(&writer.bytes))
    }

    /// The deep hash of what a reference leads to, if that takes in all of it.
    fn target_hash(&self, side: usize, operand: Operand<'_>) -> Option<u64> {
        let file = &self.comparison.files[side];
        let target = file.graph.target(operand.value)?;
        Some(file.hashes.deep[target]).filter(|_| !file.hashes.is_tangled(target))
    }

    fn note_only(&mut self, side: usize, operand: Operand<'_>) {
        let mut operands = [None, None];
        operands[side] = Some(operand);
        self.note(operands);
    }

    fn note(&mut self, operands: [Option<Operand<'_>>; 2]) {
        let hashes = [OLD, NEW].map(|side| self.target_hash(side, operands[side]?));
        let rough = [OLD, NEW].map(|side| self.rough(side, operands[side]?));
        let [old, new] = [OLD, NEW].map(|side| {
            let value = operands[side]?.value;
            let mut text = String::new();
            spell(value, &mut text);

            Some(Written {
                text,
                span: value.span().shifted(self.bases[side]),
                target: value.id(),
            })
        });

        self.changes.push(AttributeChange {
            name: self.name.clone(),
            position: self.position.clone(),
            old,
            new,
            is_relinked: hashes[OLD].is_some() && hashes[OLD] == hashes[NEW],
            is_slight: rough[OLD].is_some() && rough[OLD] == rough[NEW],
            moved_from: None,
        });
    }
}

/// One typing has to serve both sides, or values that are written alike could come out different.
/// Where the schemas disagree, the order counts.
fn common_typing<'a>(old: Typing<'a>, new: Typing<'a>) -> Typing<'a> {
    let (is_new_unordered, _) = new.elements();
    if new.ty.is_none() || (is_new_unordered && old.ty.is_some()) {
        old
    } else {
        new
    }
}

/// Takes out the elements that have one with the same key on the other side. Gives those pairs,
/// and the rest in its order.
fn pair_off<'a, T: Hash + Eq>(
    [old, new]: [Vec<Element<'a>>; 2],
    key: impl Fn(usize, Operand<'a>) -> Option<T>,
) -> (Vec<[Operand<'a>; 2]>, [Vec<Element<'a>>; 2]) {
    let mut offers: FxHashMap<T, VecDeque<usize>> = FxHashMap::default();
    for (at, &(_, operand)) in new.iter().enumerate() {
        if let Some(key) = key(NEW, operand) {
            offers.entry(key).or_default().push_back(at);
        }
    }

    let mut new: Vec<Option<Element<'a>>> = new.into_iter().map(Some).collect();
    let (mut pairs, mut old_rest) = (Vec::new(), Vec::new());
    for (index, operand) in old {
        let offer = key(OLD, operand).and_then(|key| offers.get_mut(&key)?.pop_front());
        match offer.and_then(|at| new[at].take()) {
            Some((_, counterpart)) => pairs.push([operand, counterpart]),
            None => old_rest.push((index, operand)),
        }
    }
    (pairs, [old_rest, new.into_iter().flatten().collect()])
}

/// Ids mean nothing across files, so a list of references is never shown whole.
fn is_short(list: Value<'_>) -> bool {
    let mut elements = list.items().enumerate();
    elements.all(|(index, element)| {
        let kind = element.kind();
        index < SHORT_LIST && kind.is_token() && !matches!(kind, K::InstanceName | K::ValueName)
    })
}

/// The lists inside two typed parameters of the same type.
fn typed_lists(operands: [Operand<'_>; 2]) -> Option<[Operand<'_>; 2]> {
    let [old, new] = operands.map(|Operand { value, typing }| {
        let mut parameters = value.parameters();
        let list = parameters.next().filter(|it| it.kind() == K::List)?;
        let operand = Operand {
            value: list,
            typing: typing.inside(value),
        };
        Some(operand).filter(|_| parameters.next().is_none())
    });

    let [old_type, new_type] = operands.map(|operand| operand.value.keyword().text());
    Some([old?, new?]).filter(|_| old_type.eq_ignore_ascii_case(&new_type))
}

/// Writes a value without its layout, and with its strings decoded.
fn spell(value: Value<'_>, text: &mut String) {
    match value.kind() {
        K::String => {
            let content = value.string().unwrap_or_default();
            *text += &format!("'{}'", content.replace('\'', "''"));
        }
        K::Record => {
            for part in value.items() {
                spell(part, text);
            }
        }
        K::List => {
            text.push('(');
            for (index, element) in value.items().enumerate() {
                if index > 0 {
                    text.push(',');
                }
                spell(element, text);
            }
            text.push(')');
        }
        _ => *text += &value.text(),
    }
}
