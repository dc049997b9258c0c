//! What to call the value of an expression: `mass of #7`, `the number of items`.

use part21_schema::Name;
use part21_schema::ast::Span;
use rustc_hash::FxHashMap;

use super::Explainer;
use super::members::Source;
use super::site::{Origin, Site};
use super::words::cut;
use crate::ir::{Builtin, Op};
use crate::layout::Layout;
use crate::meter::Result;
use crate::value::Value;
use crate::value::arithmetic::Operator;

/// How many operations, each within the last, a name spells out.
const MAX_DEPTH: usize = 5;
/// How many arguments of a call it shows.
const MAX_ARGUMENTS: usize = 4;

/// A name in two parts, which a sentence may put in either order.
struct Named {
    /// The instance that has the value, unless that is the subject.
    owner: Option<String>,
    text: String,
}

impl From<String> for Named {
    fn from(text: String) -> Named {
        Named { owner: None, text }
    }
}

impl Named {
    fn whole(self) -> String {
        match self.owner {
            Some(owner) => format!("{} of {owner}", self.text),
            None => self.text,
        }
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn name(&mut self, site: &Site<'a>) -> Result<String> {
        self.named(site, MAX_DEPTH).map(Named::whole)
    }

    /// The id of an instance, or else the name.
    pub(super) fn identified(&mut self, site: &Site<'a>) -> Result<String> {
        self.identified_within(site, MAX_DEPTH)
    }

    fn identified_within(&mut self, site: &Site<'a>, room: usize) -> Result<String> {
        let value = self.value(site)?;
        if value.is_instance() {
            return Ok(self.it_or_value(&value));
        }
        self.named(site, room).map(Named::whole)
    }

    fn it_or_value(&mut self, value: &Value) -> String {
        if self.is_subject(value) {
            return "it".to_owned();
        }
        self.show(value)
    }

    /// The value alone.
    pub(super) fn shown(&mut self, site: &Site<'a>) -> Result<String> {
        let value = self.value(site)?;
        Ok(self.show(&value))
    }

    /// `mass of #7 (2.5)`
    pub(super) fn name_and_value(&mut self, site: &Site<'a>) -> Result<String> {
        let name = self.name(site)?;
        if self.is_plain_value(site) {
            return Ok(name);
        }
        Ok(format!("{name} ({})", self.shown(site)?))
    }

    /// A clause that gives the value: `mass = 2.5`, `#7 has mass = 2.5`, `#7 has no mass`.
    pub(super) fn stated(&mut self, site: &Site<'a>) -> Result<String> {
        let resolved = self.resolve(site);
        if matches!(
            resolved.op(),
            Op::TypeOfKnown | Op::Builtin(Builtin::Typeof)
        ) {
            return self.type_stated(&resolved.arg(0));
        }
        if let Some(aggregate) = self.counted_aggregate(site)? {
            return self.size_stated(&aggregate);
        }
        if matches!(resolved.op(), Op::UsedIn(_) | Op::Query(_) | Op::Extent(_))
            && !self.value(site)?.is_unset()
        {
            return self.size_stated(site);
        }

        let Named { owner, text } = self.named(site, MAX_DEPTH)?;
        let value = self.value(site)?;
        let shown = self.show(&value);
        let origin = resolved.binding().map(|binding| &binding.origin);
        Ok(match (owner, origin) {
            (Some(owner), _) if value.is_unset() => format!("{owner} has no {text}"),
            (Some(owner), _) => format!("{owner} has {text} = {shown}"),
            (None, _) if value.is_unset() => format!("{text} has no value"),
            (None, _) if text == shown => format!("the rule comes to {shown}"),
            (None, Some(Origin::Subject | Origin::Member)) => format!("{text} is {shown}"),
            (None, _) => format!("{text} = {shown}"),
        })
    }

    /// Whether it has no better name than its value: a constant, or an instance as such.
    pub(super) fn is_plain_value(&self, site: &Site<'a>) -> bool {
        let site = self.resolve(site);
        match site.binding() {
            Some(binding) => binding.value.is_instance(),
            None => matches!(
                site.op(),
                Op::Constant(_) | Op::Construct(..) | Op::Combine | Op::Initializer
            ),
        }
    }

    fn named(&mut self, site: &Site<'a>, room: usize) -> Result<Named> {
        let Some(room) = room.checked_sub(1) else {
            return Ok("…".to_owned().into());
        };
        if self.is_plain_value(site) {
            let value = self.value(site)?;
            return Ok(self.it_or_value(&value).into());
        }

        let site = &self.resolve(site);
        let text = match *site.op() {
            Op::Member(_) | Op::Attribute(..) => return self.attribute_named(site, room),
            Op::Index => {
                // A position in an aggregate that the rule has made means nothing to a reader.
                let value = self.value(site)?;
                let whole = self.resolve(&site.arg(0));
                if value.is_instance()
                    && !matches!(whole.op(), Op::Member(_) | Op::Attribute(..) | Op::Index)
                {
                    return Ok(self.it_or_value(&value).into());
                }

                let mut whole = self.named(&site.arg(0), room)?;
                whole.text += &format!("[{}]", self.shown(&site.arg(1))?);
                return Ok(whole);
            }
            Op::Group(entity) | Op::Partial(entity) => {
                let whole = self.named(&site.arg(0), room)?;
                if !self.value(site)?.is_unset() {
                    return Ok(whole);
                }
                format!("{} as {}", whole.whole(), self.schema.entity(entity).name)
            }

            Op::Local(_) => self.variable_name(site),
            Op::Call(function) => {
                let name = self.program.function(function).name;
                self.call_name(&self.spelling(name), site)?
            }
            Op::Extent(_) | Op::UsedIn(_) | Op::Query(_) | Op::Builtin(Builtin::Usedin) => {
                self.selection_name(site, room)?
            }
            Op::Arithmetic(operator) => self.operation_name(site, operator, room)?,

            Op::Negate => self.prefixed("minus", site, room)?,
            Op::Slice => self.prefixed("a part of", site, room)?,
            Op::TypeOfKnown | Op::Builtin(Builtin::Typeof) => {
                self.prefixed("the type of", site, room)?
            }
            Op::CountTypes(_) => self.prefixed("the number of listed types of", site, room)?,
            Op::Builtin(Builtin::Sizeof) => self.prefixed("the number of", site, room)?,
            Op::Builtin(Builtin::Hiindex) => self.prefixed("the last index of", site, room)?,
            Op::Builtin(Builtin::Length) => self.prefixed("the length of", site, room)?,
            Op::Builtin(Builtin::Rolesof) => {
                self.prefixed("the attributes that refer to", site, room)?
            }
            Op::Builtin(Builtin::Nvl) => {
                let is_set = !self.value(&site.arg(0))?.is_unset();
                return self.named(&site.arg(if is_set { 0 } else { 1 }), room);
            }
            Op::Builtin(builtin) => {
                let name = format!("{builtin:?}").to_ascii_lowercase();
                format!("{name}({})", self.named(&site.arg(0), room)?.whole())
            }
            Op::Outer(..) => "a variable of the rule".to_owned(),
            _ => "a condition of the rule".to_owned(),
        };
        Ok(text.into())
    }

    /// An attribute goes by the instance that has it, however the rule got there, since that is
    /// where it would be mended.
    fn attribute_named(&mut self, site: &Site<'a>, room: usize) -> Result<Named> {
        let owner = self.value(&site.arg(0))?;
        let layout = self.machine.layout(&owner)?;
        let text = self.attribute_name(site.op(), layout).unwrap_or_default();

        if self.is_subject(&owner) {
            return Ok(text.into());
        }
        if owner.is_instance() {
            let owner = Some(self.show(&owner));
            return Ok(Named { owner, text });
        }

        let mut whole = self.named(&site.arg(0), room)?;
        whole.text += &format!(".{text}");
        Ok(whole)
    }

    /// As the schema spells it. `None` if the operation reads no attribute.
    pub(super) fn attribute_name(&self, op: &Op, owner: Option<&Layout>) -> Option<String> {
        let (name, likely) = match *op {
            Op::Member(member) => return Some(self.schema.member_name(member).to_owned()),
            Op::Attribute(name, likely) => (name, likely),
            _ => return None,
        };

        let member = owner.and_then(|layout| layout.member(name, likely));
        let spelling = match member.or(likely) {
            Some(member) => self.schema.member_name(member),
            None => self.attribute_spellings().get(&name)?,
        };
        Some(spelling.to_owned())
    }

    fn attribute_spellings(&self) -> &FxHashMap<Name, &'a str> {
        self.attribute_spellings.get_or_init(|| {
            let entities = self.schema.entities();
            entities
                .flat_map(|(id, entity)| entity.members(id))
                .filter_map(|(spelling, _)| Some((self.program.name(spelling)?, spelling)))
                .collect()
        })
    }

    fn variable_name(&self, site: &Site<'a>) -> String {
        match site.binding().map(|binding| &binding.origin) {
            Some(Origin::Subject) => "it".to_owned(),
            Some(Origin::Member) => "one".to_owned(),
            _ => {
                let mut names = self.program.function(site.function()).variable_names.iter();
                let own = names.find(|(variable, _)| site.expr.as_local() == Some(*variable));
                self.spelling(own.map(|&(_, span)| span))
            }
        }
    }

    fn spelling(&self, name: Option<Span>) -> String {
        match (name, self.schema.syntax()) {
            (Some(span), Some(syntax)) => cut(span.of(syntax.text())),
            _ => "a value".to_owned(),
        }
    }

    /// `cross_product(#3, #4)`
    fn call_name(&mut self, function: &str, call: &Site<'a>) -> Result<String> {
        let mut arguments = Vec::new();
        for argument in call.args().take(MAX_ARGUMENTS) {
            arguments.push(self.shown(&argument)?);
        }
        if call.expr.args.len() > MAX_ARGUMENTS {
            arguments.push("…".to_owned());
        }

        if arguments.is_empty() {
            return Ok(function.to_owned());
        }
        Ok(format!("{function}({})", arguments.join(", ")))
    }

    fn selection_name(&mut self, site: &Site<'a>, room: usize) -> Result<String> {
        let selection = self.selection(site)?;
        let filter = selection.filter;

        Ok(match selection.source {
            Source::File(entity) => format!("the {entity} instances{filter}"),
            Source::Users { role, target } => {
                let target = self.identified_within(&target, room)?;
                match role.map(|role| self.role_words(role)) {
                    None => format!("the instances{filter} that refer to {target}"),
                    Some((entity, attribute)) => {
                        format!("the {entity} instances{filter} that refer to {target}{attribute}")
                    }
                }
            }
            // A USEDIN whose role the schema does not have.
            Source::Other(_) if selection.is_whole => self.prefixed("the users of", site, room)?,
            Source::Other(source) => {
                format!(
                    "the members of {}{filter}",
                    self.named(&source, room)?.whole()
                )
            }
        })
    }

    fn operation_name(
        &mut self,
        site: &Site<'a>,
        operator: Operator,
        room: usize,
    ) -> Result<String> {
        let mut operands = [String::new(), String::new()];
        for (index, name) in operands.iter_mut().enumerate() {
            let operand = site.arg(index);
            *name = self.named(&operand, room)?.whole();

            // Only `a + b + c` and the like keep their meaning without brackets.
            if let Op::Arithmetic(inner) = *self.resolve(&operand).op()
                && (index > 0 || inner != operator)
            {
                *name = format!("({name})");
            }
        }
        let [left, right] = operands;

        let is_aggregate = matches!(self.value(site)?, Value::Aggregate(..));
        let symbol = match operator {
            Operator::Multiply if is_aggregate => {
                return Ok(format!("the overlap of {left} and {right}"));
            }
            Operator::Add if is_aggregate => "together with",
            Operator::Subtract if is_aggregate => "without",
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Div => "div",
            Operator::Mod => "mod",
            Operator::Power => "to the power of",
        };
        Ok(format!("{left} {symbol} {right}"))
    }

    /// Some words, and then the name of the first operand.
    fn prefixed(&mut self, words: &str, site: &Site<'a>, room: usize) -> Result<String> {
        Ok(format!(
            "{words} {}",
            self.named(&site.arg(0), room)?.whole()
        ))
    }
}
