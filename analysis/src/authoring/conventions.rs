//! The strings that have an agreed meaning in an attribute, such as the role `id owner`.

mod tables;

use part21_schema::Builtin;
use part21_syntax::SyntaxKind;

use crate::db::Db;
use crate::db::site::Site;

/// A string with what it means.
pub(crate) type Phrase = (&'static str, &'static str);

/// The conventional strings of one attribute.
struct Convention {
    /// The attribute is meant in instances of any of these entities.
    entities: &'static [&'static str],
    attribute: &'static str,
    usage: Usage,
    /// Likeliest first.
    phrases: &'static [Phrase],
}

/// The schemas that a convention is for.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    /// AP203 edition 1, whose rules allow no other string. Its second edition still uses them.
    Ap203Only,
    /// AP203, where other strings are allowed.
    Ap203,
    /// The PDM Schema and the protocols that share it.
    Pdm,
    /// Both of these.
    Step,
}

/// What is conventional at one place in one file.
#[derive(Default)]
pub(crate) struct Conventions {
    /// Those of the file's schema, likeliest first.
    pub phrases: Vec<Phrase>,
    /// Whether the schema allows no others.
    pub is_closed: bool,
    /// Those of other schemas, which exporters carry over.
    foreign: Vec<Phrase>,
}

impl Conventions {
    /// Those of the attribute at a cursor.
    pub fn at(db: &Db, site: &Site<'_>) -> Conventions {
        let mut found = Conventions::default();
        let builtin = db.dialect.known_schema().and_then(|known| known.builtin);
        let (Some(builtin), Some(declared), Some(field)) =
            (builtin, site.declaration, site.field())
        else {
            return found;
        };
        if site.statement.kind() == SyntaxKind::HeaderEntity || !site.is_top_level() {
            return found;
        }

        for convention in tables::CONVENTIONS {
            let mut entities = convention.entities.iter();
            let is_here = field.slot.name.eq_ignore_ascii_case(convention.attribute)
                && entities.any(|entity| declared.layouts.is_a(declared.layout, entity));
            if !is_here {
                continue;
            }

            if convention.usage.holds_in(builtin) {
                found.is_closed |=
                    convention.usage == Usage::Ap203Only && builtin == Builtin::Ap203e1;
                found.add(convention.phrases);
            } else {
                found.foreign.extend(convention.phrases);
            }
        }
        found
    }

    fn add(&mut self, phrases: &[Phrase]) {
        for &phrase in phrases {
            if !self.has(phrase.0) {
                self.phrases.push(phrase);
            }
        }
    }

    /// Whether exactly this string is one of the schema's.
    pub fn has(&self, text: &str) -> bool {
        self.phrases.iter().any(|&(known, _)| known == text)
    }

    /// What a string means, in any letter case and with spaces or underscores.
    pub fn meaning(&self, text: &str) -> Option<&'static str> {
        let text = folded(text);
        let mut all = self.phrases.iter().chain(&self.foreign);
        Some(all.find(|(known, _)| folded(known) == text)?.1)
    }
}

/// The conventional strings of all attributes and schemas.
pub(crate) fn all_phrases() -> impl Iterator<Item = &'static str> {
    let phrases = tables::CONVENTIONS.iter().flat_map(|it| it.phrases);
    phrases.map(|&(text, _)| text)
}

impl Usage {
    fn holds_in(self, builtin: Builtin) -> bool {
        use Builtin::*;
        match builtin {
            Ap203e1 => matches!(self, Usage::Ap203Only | Usage::Ap203 | Usage::Step),
            Ap203e2 => true,
            Pdm | Ap209 | Ap214 | Ap239Mim | Ap242e1 | Ap242e2 | Ap242e3 => {
                matches!(self, Usage::Pdm | Usage::Step)
            }
            Ap239Arm | ProductCategorizationArm | Ifc2x3 | Ifc4 | Ifc4x3 => false,
        }
    }
}

fn folded(text: &str) -> String {
    text.trim().to_ascii_lowercase().replace('_', " ")
}
