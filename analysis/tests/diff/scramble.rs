//! Writes a file anew with other ids, order, layout and spelling, as another export might.

use std::collections::HashMap;
use std::fmt::Write;

use fastrand::Rng;
use part21_analysis::{Layout, Layouts, Snapshot};
use part21_schema::{AggregateKind, Type};
use part21_syntax::{Id, Parser, Statement, SyntaxKind as K, Value, string};

/// Whether all of a file can be read, so that it can be written anew without loss.
pub fn can_scramble(snapshot: &Snapshot) -> bool {
    let mut is_readable = snapshot.is_part21();
    Parser::for_each(&snapshot.buffer().text(), |statement| {
        let mut references = statement.descendants().filter_map(Value::id);
        is_readable &= !statement.is_broken()
            && !matches!(statement.kind(), K::Unknown | K::ScopeStart)
            && (statement.kind() == K::Tail || statement.text(statement.span()).ends_with(';'))
            && references.all(|id| snapshot.instance(id).is_some())
            && (statement.id()).is_none_or(|id| snapshot.definitions(id).count() == 1);
    });
    is_readable
}

pub struct Scrambled {
    pub text: String,
    /// The new id for each old one.
    pub ids: HashMap<Id, Id>,
}

struct Scrambler<'a> {
    snapshot: &'a Snapshot,
    rng: Rng,
    ids: HashMap<Id, Id>,
}

pub fn scramble(snapshot: &Snapshot, seed: u64) -> Scrambled {
    let mut rng = Rng::with_seed(seed);
    let step = rng.choice([1, 1, 7, 1_000_003]).unwrap();
    let mut old_ids: Vec<Id> = snapshot.instances().map(|it| it.instance.id).collect();
    rng.shuffle(&mut old_ids);
    let ids = old_ids.into_iter().zip((1..).map(|it| Id(it * step)));

    let mut scrambler = Scrambler {
        snapshot,
        rng,
        ids: ids.collect(),
    };
    let mut text = String::new();
    let mut run = Vec::new();

    // Instances change places only within their section.
    Parser::for_each(&snapshot.buffer().text(), |statement| {
        if statement.kind() == K::Instance {
            // A directive is a comment, and may say which schema the file has.
            for &comment in statement.comments() {
                text += statement.text(comment);
            }
            run.push(scrambler.instance(statement));
        } else {
            scrambler.rng.shuffle(&mut run);
            text.extend(run.drain(..));
            text += &scrambler.other_statement(statement);
        }
    });
    scrambler.rng.shuffle(&mut run);
    text.extend(run);

    Scrambled {
        text,
        ids: scrambler.ids,
    }
}

impl Scrambler<'_> {
    fn gap(&mut self) -> &'static str {
        let gaps = [" ", "\n", "\r\n\t", "/* #1='; */"];
        gaps.get(self.rng.usize(..24)).copied().unwrap_or("")
    }

    fn word(&mut self, word: &str) -> String {
        match self.rng.u8(..8) {
            0 => word.to_ascii_lowercase(),
            _ => word.to_owned(),
        }
    }

    /// As it is written, but for its ids and the time stamp.
    fn other_statement(&mut self, statement: Statement<'_>) -> String {
        let extent = statement.extent();
        let mut text = statement.text(extent).to_owned();
        let mut replacements = Vec::new();

        for value in statement.name().into_iter().chain(statement.descendants()) {
            if let Some(id) = value.id() {
                replacements.push((value.span(), self.ids[&id].to_string()));
            }
        }
        if let Some(record) = statement.body()
            && record.keyword().text() == "FILE_NAME"
            && let Some(stamp) = record.parameters().nth(1)
            && stamp.kind() == K::String
        {
            let year = self.rng.u32(2000..2100);
            replacements.push((stamp.span(), format!("'{year}-01-01T00:00:00'")));
        }

        for (span, replacement) in replacements.into_iter().rev() {
            let start = (span.start - extent.start) as usize;
            text.replace_range(start..start + span.len() as usize, &replacement);
        }
        text
    }

    fn instance(&mut self, statement: Statement<'_>) -> String {
        let id = statement.id().unwrap();
        let snapshot = self.snapshot;
        let layout = snapshot.layout(snapshot.instance(id).unwrap().instance);

        let records = statement.records().enumerate();
        let mut records: Vec<String> = records
            .map(|(index, record)| self.record(record, layout, index))
            .collect();
        self.rng.shuffle(&mut records);

        let body = match statement.body().unwrap().kind() {
            K::Complex => format!("({})", records.concat()),
            _ => records.concat(),
        };
        let [a, b, c] = [(); 3].map(|()| self.gap());
        format!("\n{}{a}={b}{body}{c};", self.ids[&id])
    }

    fn record(&mut self, record: Value<'_>, layout: Option<&Layout>, index: usize) -> String {
        let fields = layout.and_then(|layout| Some(&layout.parts.get(index)?.fields));
        let fields = fields.filter(|fields| fields.len() == record.parameters().count());

        let mut parameters = Vec::new();
        for (index, value) in record.parameters().enumerate() {
            parameters.push(self.value(value, fields.map(|fields| &fields[index].slot.ty)));
        }
        let keyword = self.word(&record.keyword().text());
        format!("{keyword}({})", parameters.join(","))
    }

    fn value(&mut self, value: Value<'_>, ty: Option<&Type>) -> String {
        let layouts = self.snapshot.layouts();
        let text = match value.kind() {
            K::InstanceName => self.ids[&value.id().unwrap()].to_string(),
            K::Real => self.real(value),
            K::String => self.string(value),
            K::Enumeration => self.word(&value.text()),
            K::List => self.list(value, layouts.zip(ty)),
            K::Record => {
                let name = value.keyword().text();
                let ty = layouts.and_then(|it| it.schema.type_id(&name).map(Type::Defined));
                let inner = value.parameters().map(|it| self.value(it, ty.as_ref()));
                let inner = inner.collect::<Vec<_>>().join(",");
                format!("{}({inner})", self.word(&name))
            }
            _ => value.raw().to_owned(),
        };
        text + self.gap()
    }

    fn list(&mut self, list: Value<'_>, ty: Option<(&Layouts, &Type)>) -> String {
        let aggregate = match ty.map(|(layouts, ty)| layouts.underlying(ty)) {
            Some(Type::Aggregate(aggregate)) => Some(aggregate),
            _ => None,
        };

        let element = aggregate.map(|aggregate| &aggregate.element);
        let mut items: Vec<String> = list.items().map(|it| self.value(it, element)).collect();
        if aggregate.is_some_and(|it| matches!(it.kind, AggregateKind::Set | AggregateKind::Bag)) {
            self.rng.shuffle(&mut items);
        }
        format!("({})", items.join(","))
    }

    fn real(&mut self, value: Value<'_>) -> String {
        let Some(number) = value.number().filter(|it| it.is_normal()) else {
            return value.raw().to_owned();
        };

        match self.rng.u8(..3) {
            0 => format!("{number:+.17E}"),
            1 if number.fract() == 0.0 => format!("{number}.000"),
            _ => value.raw().to_owned(),
        }
    }

    fn string(&mut self, value: Value<'_>) -> String {
        let content = value.string().unwrap();
        let mut token = match self.rng.u8(..6) {
            0 => string::encode(&content),
            1 if !content.is_empty() => {
                let mut token = r"'\X4\".to_owned();
                for character in content.chars() {
                    write!(token, "{:08X}", u32::from(character)).unwrap();
                }
                token + r"\X0\'"
            }
            _ => return value.raw().to_owned(),
        };

        // A writer may break a line anywhere, though hardly between two apostrophes.
        if !content.contains('\'') && !content.is_empty() {
            token.insert(self.rng.usize(1..token.len()), '\n');
        }
        token
    }
}
