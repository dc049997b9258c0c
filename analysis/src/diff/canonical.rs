//! Writes values as bytes that are equal exactly when the values are, however they are spelt.

use std::ops::Range;

use part21_schema::{AggregateKind, Type, TypeBody};
use part21_syntax::{SyntaxKind as K, Value};
use smallvec::SmallVec;

use crate::layout::layouts::Layouts;

/// From here on, integers that differ may be the same real.
const MAX_EXACT_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Numbers are rounded to this many parts of one, where an exporter's noise is to be left out.
const PRECISION: f64 = 1e6;

/// From here on, a real has hardly any decimals to round away.
const MAX_ROUNDED: f64 = MAX_EXACT_INTEGER / PRECISION;

/// Starts each value. No tag is a byte of UTF-8, so a text ends where the next tag starts.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Tag {
    Reference = 0xF5,
    Number,
    String,
    /// Any other token, with its kind.
    Token,
    Open,
    Close,
    /// Starts the parameters of the next record.
    Record,
}

/// What is done with the references in a value.
pub(super) trait References {
    /// Takes in a `#12` or `@12`, and may write what stands for it. Tells whether it is defined.
    fn take(&mut self, reference: Value<'_>, position: u32, bytes: &mut Vec<u8>) -> bool;
}

/// What a schema says of a value.
#[derive(Clone, Copy)]
pub(super) struct Typing<'a> {
    pub layouts: Option<&'a Layouts>,
    pub ty: Option<&'a Type>,
}

impl<'a> Typing<'a> {
    /// Whether the order of a list's elements means nothing, and what they are.
    #[inline]
    pub fn elements(self) -> (bool, Typing<'a>) {
        let ty = self.layouts.zip(self.ty);
        let Some(Type::Aggregate(aggregate)) = ty.map(|(layouts, ty)| layouts.underlying(ty))
        else {
            return (false, self.with(None));
        };

        let is_unordered = matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag);
        (is_unordered, self.with(Some(&aggregate.element)))
    }

    /// What a typed parameter such as `LENGTH_MEASURE(2.)` holds.
    pub fn inside(self, typed: Value<'_>) -> Typing<'a> {
        let body = self.layouts.and_then(|layouts| {
            let id = layouts.schema.type_id(&typed.keyword().text())?;
            Some(&layouts.schema.type_decl(id).body)
        });
        match body {
            Some(TypeBody::Alias(ty)) => self.with(Some(ty)),
            _ => self.with(None),
        }
    }

    fn with(self, ty: Option<&'a Type>) -> Typing<'a> {
        Typing { ty, ..self }
    }
}

/// Its recursion is as deep as the parentheses, which the parser limits.
pub(super) struct Writer<R> {
    pub bytes: Vec<u8>,
    pub references: R,
    /// Counts the references of an attribute. All the members of a set start from the same count.
    pub position: u32,
    /// Whether a set had a member with references inside it. Then positions do not show which
    /// references belong together.
    pub is_intricate: bool,
}

impl<R: References> Writer<R> {
    pub fn new(references: R) -> Writer<R> {
        Writer {
            bytes: Vec::new(),
            references,
            position: 0,
            is_intricate: false,
        }
    }

    #[inline]
    pub fn tag(&mut self, tag: Tag) {
        self.bytes.push(tag as u8);
    }

    #[inline]
    pub fn text(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    pub fn value(&mut self, value: Value<'_>, typing: Typing<'_>) {
        match value.kind() {
            K::InstanceName | K::ValueName => self.reference(value),
            K::Integer | K::Real => self.number(value),
            K::String => {
                self.tag(Tag::String);
                self.text(&value.string().unwrap_or_default());
            }
            K::List => {
                let (is_unordered, elements) = typing.elements();
                self.aggregate(value, is_unordered, elements);
            }
            K::Exports => self.aggregate(value, true, typing),
            K::Tag => self.aggregate(value, false, typing),
            K::Record => self.typed_parameter(value, typing),
            K::Unset | K::Derived => self.token(value.kind(), ""),
            kind @ (K::Enumeration | K::Binary | K::Constant) => self.word(kind, &value.text()),
            K::Base64 => self.token(K::Base64, &value.raw().replace(char::is_whitespace, "")),
            kind => self.token(kind, &value.text()),
        }
    }

    #[inline]
    fn token(&mut self, kind: K, text: &str) {
        self.tag(Tag::Token);
        self.bytes.push(kind as u8);
        self.text(text);
    }

    /// A token whose letter case means nothing.
    fn word(&mut self, kind: K, text: &str) {
        self.token(kind, text);
        let start = self.bytes.len() - text.len();
        self.bytes[start..].make_ascii_uppercase();
    }

    #[inline]
    pub fn reference(&mut self, reference: Value<'_>) {
        self.tag(Tag::Reference);
        if self
            .references
            .take(reference, self.position, &mut self.bytes)
        {
            self.position += 1;
            return;
        }

        // Nothing is known of an undefined instance but its number.
        self.bytes.pop();
        let text = reference.text();
        self.token(reference.kind(), text.trim_start_matches(['#', '@', '0']));
    }

    fn number(&mut self, value: Value<'_>) {
        let text = value.text();
        match text.parse() {
            Ok(number) if stands_for(number, &text, value.kind()) => {
                // Adding zero turns -0 into 0.
                let number: f64 = number + 0.0;
                self.tag(Tag::Number);
                self.bytes.extend_from_slice(&number.to_le_bytes());
            }
            _ => {
                self.token(K::Real, if text.starts_with('-') { "-" } else { "" });
                self.text(&text.trim_start_matches(['+', '-', '0']).to_uppercase());
            }
        }
    }

    fn typed_parameter(&mut self, typed: Value<'_>, typing: Typing<'_>) {
        self.word(K::Keyword, &typed.keyword().text());
        self.tag(Tag::Open);
        for value in typed.parameters() {
            // Only a list needs its type, and looking that up takes time.
            let ty = match value.kind() {
                K::List => typing.inside(typed),
                _ => typing,
            };
            self.value(value, ty);
        }
        self.tag(Tag::Close);
    }

    fn aggregate(&mut self, list: Value<'_>, is_unordered: bool, elements: Typing<'_>) {
        self.tag(Tag::Open);
        if is_unordered {
            self.members(list, elements);
        } else {
            for element in list.items() {
                self.value(element, elements);
            }
        }
        self.tag(Tag::Close);
    }

    /// Writes the members of a set in the order of their bytes.
    fn members(&mut self, set: Value<'_>, typing: Typing<'_>) {
        let (start, first_position) = (self.bytes.len(), self.position);
        let mut last_position = first_position;
        let mut members = SmallVec::<[Range<usize>; 8]>::new();

        for member in set.items() {
            let member_start = self.bytes.len() - start;
            self.position = first_position;
            self.value(member, typing);
            members.push(member_start..self.bytes.len() - start);

            self.is_intricate |= self.position > first_position && !member.kind().is_token();
            last_position = last_position.max(self.position);
        }
        self.position = last_position;

        let written = &self.bytes[start..];
        if members.is_sorted_by_key(|member| &written[member.clone()]) {
            return;
        }

        let written = self.bytes.split_off(start);
        members.sort_unstable_by_key(|member| &written[member.clone()]);
        for member in members {
            self.bytes.extend_from_slice(&written[member]);
        }
    }
}

/// Whether `number` is what a reader makes of `text`, and not an overflow or underflow.
#[inline]
fn stands_for(number: f64, text: &str, kind: K) -> bool {
    if kind == K::Integer {
        return number.abs() < MAX_EXACT_INTEGER;
    }

    if number == 0.0 {
        let mut mantissa = text.bytes().take_while(|it| !matches!(it, b'E' | b'e'));
        return !mantissa.any(|digit| matches!(digit, b'1'..=b'9'));
    }
    number.is_finite()
}

/// A number to six decimals.
pub(super) fn round(number: f64) -> f64 {
    if number.abs() >= MAX_ROUNDED {
        return number;
    }

    // Adding zero turns -0 into 0.
    (number * PRECISION).round() / PRECISION + 0.0
}

/// What a [`Writer`] wrote, with each number rounded. Its references must have written no bytes.
pub(super) fn rounded(written: &[u8]) -> Vec<u8> {
    let mut bytes = written.to_vec();
    let mut start = 0;

    while let Some(distance) = memchr::memchr(Tag::Number as u8, &bytes[start..]) {
        start += distance + 1;
        if let Some(number) = bytes[start..].first_chunk_mut() {
            *number = round(f64::from_le_bytes(*number)).to_le_bytes();
            start += size_of::<f64>();
        }
    }
    bytes
}
