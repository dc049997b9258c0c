//! How a document is to be read: its schema, its category profile and its edition.

pub(crate) mod choice;
pub(crate) mod classes;
pub(crate) mod directive;
pub(crate) mod foreign;
pub(crate) mod guess;
pub(crate) mod head;
pub(crate) mod level;
pub(crate) mod meanings;
pub(crate) mod profile;
pub(crate) mod schema_names;
pub(crate) mod sections;
pub(crate) mod stand_in;
pub(crate) mod vocabulary;

use std::sync::Arc;

use part21_schema::{Builtin, Schema};
use part21_syntax::{Statement, SyntaxKind};

use crate::base::finding::Finding;
use crate::base::settings::Config;
use crate::dialect::choice::{Choice, KnownSchema};
use crate::dialect::head::Head;
use crate::dialect::profile::Profile;
use crate::dialect::sections::SectionSchemas;
use crate::dialect::vocabulary::Vocabulary;
use crate::layout::layouts::{Kind, Layout, Layouts, SchemaNumber, header_layouts};

/// All that the facts of a block depend on beside its text.
///
/// Where the DATA sections of a file have several schemas, each has a dialect. The file's is that
/// of the main schema: the first that is known.
pub struct Dialect {
    pub(crate) choice: Choice,
    /// Which of the choice's candidates is in use.
    pub(crate) chosen: usize,
    pub(crate) allows_utf8: bool,
    pub(crate) is_foreign: bool,
    pub(crate) layouts: Option<Layouts>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) sections: SectionSchemas,
    pub(crate) number: SchemaNumber,
    /// In the main dialect, the others by number.
    others: Vec<Dialect>,
}

impl Dialect {
    /// The dialect of the main schema, which holds those of the others.
    pub(crate) fn new(
        head: &Head,
        sections: SectionSchemas,
        chosen: usize,
        config: &Config,
    ) -> Dialect {
        let others = SchemaNumber::all().take(sections.choices.len()).skip(1);
        let others = others.map(|number| Dialect::numbered(head, &sections, number, 0, config));
        Dialect {
            others: others.collect(),
            ..Dialect::numbered(head, &sections, SchemaNumber::MAIN, chosen, config)
        }
    }

    fn numbered(
        head: &Head,
        sections: &SectionSchemas,
        number: SchemaNumber,
        chosen: usize,
        config: &Config,
    ) -> Dialect {
        let choice = sections.choices[number.index()].clone();
        let known = choice.candidates.get(chosen);
        let profile = known.and_then(|known| match known.builtin {
            Some(builtin) => Profile::of(builtin),
            None => Profile::of_own(&known.schema),
        });
        let layouts = known.map(|known| match sections.choices.len() {
            1 => Layouts::new(Arc::clone(&known.schema)),
            _ => Layouts::numbered(Arc::clone(&known.schema), number),
        });
        let vocabulary = Vocabulary::new(profile, &config.settings.categories);
        Dialect {
            choice,
            chosen,
            allows_utf8: head.allows_utf8,
            is_foreign: head.foreign.is_some(),
            layouts,
            vocabulary,
            sections: sections.clone(),
            number,
            others: Vec::new(),
        }
    }

    /// Whether the file has sections of several schemas.
    #[inline]
    pub(crate) fn has_others(&self) -> bool {
        !self.others.is_empty()
    }

    /// The dialect of each of the file's schemas, by number.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Dialect> {
        std::iter::once(self).chain(&self.others)
    }

    /// The dialect of one of the file's schemas.
    #[inline]
    pub(crate) fn of(&self, number: SchemaNumber) -> &Dialect {
        let other = number.index().checked_sub(1);
        other.and_then(|it| self.others.get(it)).unwrap_or(self)
    }

    /// The dialect that gives this kind to its instances.
    #[inline]
    pub(crate) fn of_kind(&self, kind: Kind) -> &Dialect {
        self.of(SchemaNumber::of(kind))
    }

    /// The layout of a kind of any of the file's schemas, with that schema.
    #[inline]
    pub(crate) fn declared(&self, kind: Kind) -> Option<(&Layouts, &Layout)> {
        let layouts = self.of_kind(kind).layouts.as_ref()?;
        Some((layouts, layouts.layout(kind)?))
    }

    /// The schema in use, with where it comes from.
    pub fn known_schema(&self) -> Option<&KnownSchema> {
        self.choice.candidates.get(self.chosen)
    }

    /// The schema in use; `None` if the file names none that is known.
    pub fn schema(&self) -> Option<&Arc<Schema>> {
        self.known_schema().map(|known| &known.schema)
    }

    /// Whether the EXPRESS rules are loaded of some section's schema.
    pub fn has_rules(&self) -> bool {
        let mut schemas = self.all().filter_map(Dialect::schema);
        schemas.any(|schema| schema.has_rules())
    }

    /// Whether the schema in use is only the nearest known to the file's own.
    pub fn is_approximate(&self) -> bool {
        self.choice.approximate
    }

    /// What the schema in use asks of product categories.
    pub fn profile(&self) -> Option<&'static Profile> {
        self.vocabulary.profile
    }

    /// The layouts that describe a statement of this kind.
    pub(crate) fn layouts_for(&self, kind: SyntaxKind) -> Option<&Layouts> {
        if kind == SyntaxKind::HeaderEntity {
            Some(header_layouts())
        } else {
            self.layouts.as_ref()
        }
    }

    /// Tones down a finding against the schema where that is approximate.
    pub(crate) fn soften(&self, finding: Finding) -> Finding {
        if self.is_approximate() {
            finding.approximated()
        } else {
            finding
        }
    }

    /// Whether an instance that does not fit the schema in use may well belong to another that the
    /// file names.
    pub(crate) fn fits_elsewhere(&self, statement: Statement<'_>) -> bool {
        let mut listed = self.choice.candidates.iter();
        let mut relatives = self.relatives().iter();

        listed.any(|known| self.fits_other(&known.schema, statement))
            || relatives.any(|builtin| self.fits_other(&builtin.schema(), statement))
    }

    fn fits_other(&self, other: &Schema, statement: Statement<'_>) -> bool {
        let is_own = self.schema().is_some_and(|own| own.name() == other.name());
        !is_own && fits(other, statement)
    }

    /// The schemas that a draft or subset may have taken entities from.
    fn relatives(&self) -> &'static [Builtin] {
        const IFC: &[Builtin] = &[Builtin::Ifc4x3, Builtin::Ifc4, Builtin::Ifc2x3];
        const STEP: &[Builtin] = &[
            Builtin::Ap214,
            Builtin::Ap203e1,
            Builtin::Ap203e2,
            Builtin::Ap242e3,
        ];

        if !self.is_approximate() {
            return &[];
        }
        match self.known_schema().and_then(|known| known.builtin) {
            Some(builtin) if IFC.contains(&builtin) => IFC,
            _ => STEP,
        }
    }
}

/// Whether the schema has the instance's entities, with that many attributes.
pub(crate) fn fits(schema: &Schema, statement: Statement<'_>) -> bool {
    let is_complex = statement
        .body()
        .is_some_and(|body| body.kind() == SyntaxKind::Complex);

    statement.records().all(|record| {
        let Some(entity) = schema.entity_written(&record.keyword().text()) else {
            return false;
        };
        let attributes = if is_complex {
            schema.entity(entity).attributes.len()
        } else {
            schema.slots(entity).len()
        };
        attributes == record.parameters().count()
    })
}
