//! Where the members of an aggregate come from, and why a QUERY takes or leaves one.

use part21_schema::Member;

use super::site::Site;
use super::words::series;
use super::{Explainer, MAX_INSTANCES, Mood};
use crate::ir::{Builtin, Op, Role};
use crate::meter::Result;
use crate::value::arithmetic::Operator;
use crate::value::{Logical, Value, sets};

/// How many members are named. The explanation still points at more.
pub(super) const MAX_LISTED: usize = 3;
/// How many QUERYs, each of the last, are described.
const MAX_FILTERS: usize = 3;

/// What an aggregate is taken from.
pub(super) enum Source<'a> {
    /// All instances of this entity.
    File(&'a str),
    /// The instances that refer to `target`, in one role or in any.
    Users {
        role: Option<Role>,
        target: Site<'a>,
    },
    Other(Site<'a>),
}

/// An aggregate, as its source and what QUERYs ask of that.
pub(super) struct Selection<'a> {
    pub(super) source: Source<'a>,
    /// What sets the members apart, to follow a noun: ` whose name is 'a'`.
    pub(super) filter: String,
    /// There is no QUERY.
    pub(super) is_whole: bool,
    /// `filter` tells all that the QUERYs ask.
    pub(super) is_described: bool,
}

impl<'a> Explainer<'a> {
    pub(super) fn as_query(&self, aggregate: &Site<'a>) -> Option<Site<'a>> {
        Some(self.resolve(aggregate)).filter(|site| matches!(site.op(), Op::Query(_)))
    }

    pub(super) fn selection(&mut self, aggregate: &Site<'a>) -> Result<Selection<'a>> {
        let (source, queries) = self.unfiltered(aggregate);

        let mut filters = Vec::new();
        for query in queries.iter().take(MAX_FILTERS).rev() {
            filters.extend(self.filter(query)?);
        }
        let is_described = filters.len() == queries.len();
        if !is_described {
            filters.push("meeting the rule's condition".to_owned());
        }

        let filters: Vec<String> = filters.iter().map(|filter| format!(" {filter}")).collect();
        Ok(Selection {
            source: self.source(&source)?,
            filter: filters.join(" and"),
            is_whole: queries.is_empty(),
            is_described,
        })
    }

    /// The source of the innermost QUERY, and the QUERYs from the outermost on.
    fn unfiltered(&self, aggregate: &Site<'a>) -> (Site<'a>, Vec<Site<'a>>) {
        let mut source = aggregate.clone();
        let mut queries = Vec::new();
        while let Some(query) = self.as_query(&source) {
            source = query.arg(0);
            queries.push(query);
        }
        (source, queries)
    }

    pub(super) fn source(&mut self, aggregate: &Site<'a>) -> Result<Source<'a>> {
        let site = self.resolve(aggregate);
        let schema = self.schema;
        let users = |role| Source::Users {
            role,
            target: site.arg(0),
        };

        Ok(match *site.op() {
            Op::Extent(entity) => Source::File(&schema.entity(entity).name),
            Op::UsedIn(role) => users(role),
            Op::Builtin(Builtin::Usedin) => {
                let text = self.value(&site.arg(1))?;
                match Role::parse(schema, text.as_text().unwrap_or_default()) {
                    Some(role) => users(Some(role)),
                    None => Source::Other(aggregate.clone()),
                }
            }
            Op::Member(Member::Inverse(entity, index))
            | Op::Attribute(_, Some(Member::Inverse(entity, index))) => {
                let inverse = &schema.entity(entity).inverses[usize::from(index)];
                let entity = inverse.source;
                users(
                    inverse
                        .attribute
                        .map(|attribute| Role { entity, attribute }),
                )
            }
            // Schemas turn a bag into a set with a function.
            Op::Call(_) if self.keeps_members(&site)? => self.source(&site.arg(0))?,
            _ => Source::Other(aggregate.clone()),
        })
    }

    /// Whether a call returns just the members of its only argument.
    fn keeps_members(&mut self, call: &Site<'a>) -> Result<bool> {
        if call.expr.args.len() != 1 {
            return Ok(false);
        }
        let (given, returned) = (self.value(&call.arg(0))?, self.value(call)?);
        let (Value::Aggregate(given, _), Value::Aggregate(returned, _)) = (given, returned) else {
            return Ok(false);
        };

        let meter = &mut self.machine.meter;
        Ok(given.len() == returned.len() && sets::is_subset(&returned, &given, meter)?)
    }

    /// The entity of the users, and ` in items` for the attribute by which they refer. They may
    /// well refer to the same instance by another.
    pub(super) fn role_words(&self, role: Role) -> (&'a str, String) {
        let attribute = &self.schema.attribute(role.attribute).name;
        (
            &self.schema.entity(role.entity).name,
            format!(" in {attribute}"),
        )
    }

    /// All that a QUERY chooses from, also where the optimizer has narrowed that down.
    pub(super) fn candidates(&mut self, query: &Site<'a>) -> Result<Value> {
        let source = query.arg(0);
        match source.op() {
            Op::Attempt => self.value(&source.arg(1)),
            _ => self.value(&source),
        }
    }

    /// The first `limit` of its candidates that a QUERY leaves out.
    pub(super) fn rejected(
        &mut self,
        query: &Site<'a>,
        candidates: &[Value],
        limit: usize,
    ) -> Result<Vec<Value>> {
        let mut rejected = Vec::new();
        for member in candidates {
            if rejected.len() == limit {
                break;
            }
            if self.verdict(&query.arg_for(1, member))? != Logical::True {
                rejected.push(member.clone());
            }
        }
        Ok(rejected)
    }

    /// Why a QUERY takes the first of `members`, or leaves it out, and which others are like it.
    pub(super) fn why_members(
        &mut self,
        query: &Site<'a>,
        members: &[Value],
        are_taken: bool,
        mood: Mood,
    ) -> Result<String> {
        let Some((first, others)) = members.split_first() else {
            return self.size_stated(query);
        };
        self.mention(first);
        self.draft.picked_members += 1;
        let picked_so_far = self.draft.picked_members;

        let condition = query.arg_for(1, first);
        self.draft.open_queries += 1;
        let reason = if are_taken {
            self.why(&condition, true, mood)
        } else {
            self.why_as_it_is(&condition, mood)
        };
        self.draft.open_queries -= 1;
        let reason = reason?;

        // Of nested QUERYs, the outermost says where to start and the innermost where the fault is.
        let is_innermost = self.draft.picked_members == picked_so_far;
        let is_outermost = self.draft.open_queries == 0;
        if !is_innermost && !is_outermost {
            return Ok(reason);
        }

        if is_innermost {
            let reason = self.located(query, first, reason)?;
            return Ok(match others.first() {
                None => reason,
                Some(Value::Instance(_)) => format!("{reason} (likewise {})", self.listed(others)),
                Some(_) => format!("{reason} (likewise {} more)", others.len()),
            });
        }
        if others.is_empty() && reason.contains(&format!("{},", self.show(first))) {
            return Ok(reason);
        }
        Ok(format!("through {}: {reason}", self.listed(members)))
    }

    /// Adds to what is said of a member where the QUERY found it.
    fn located(&mut self, query: &Site<'a>, member: &Value, reason: String) -> Result<String> {
        let (source, _) = self.unfiltered(query);
        Ok(match self.source(&source)? {
            Source::File(_) => reason,
            Source::Other(source) => format!("in {}, {reason}", self.name(&source)?),
            Source::Users { target, .. } => {
                let (user, target) = (self.show(member), self.identified(&target)?);
                match reason.strip_prefix(&format!("{user} ")) {
                    Some(rest) => format!("{user}, which refers to {target}, {rest}"),
                    None => format!("{user} refers to {target}, and {reason}"),
                }
            }
        })
    }

    /// Why a rule of the population has `culprit` among those that it blames. `None` if it has not.
    pub(super) fn why_among(
        &mut self,
        culprits: &Site<'a>,
        culprit: &Value,
    ) -> Result<Option<String>> {
        let value = self.value(culprits)?;
        let Value::Aggregate(members, _) = &value else {
            return Ok(None);
        };
        if !members.holds(culprit, &mut self.machine.meter)? {
            return Ok(None);
        }

        let site = self.resolve(culprits);
        match site.op() {
            Op::Arithmetic(Operator::Add) => match self.why_among(&site.arg(1), culprit)? {
                None => self.why_among(&site.arg(0), culprit),
                reason => Ok(reason),
            },
            Op::Query(_) => {
                let condition = site.arg_for(1, culprit);
                self.why(&condition, true, Mood::Demand).map(Some)
            }
            Op::Duplicates(_) => self.why_duplicate(&site, culprit),
            Op::Extent(_) => self.forbidden(culprit).map(Some),
            _ => Ok(Some(format!(
                "it is in {}, which must be empty",
                self.name(&site)?
            ))),
        }
    }

    /// `#3, #4, #5 and 7 more`
    pub(super) fn listed(&mut self, members: &[Value]) -> String {
        for member in members.iter().take(MAX_INSTANCES) {
            self.mention(member);
        }
        let named = members
            .iter()
            .take(MAX_LISTED)
            .map(|member| self.show(member));
        series(named.collect(), members.len(), "and")
    }
}
