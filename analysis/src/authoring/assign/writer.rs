//! Writes assignments in the ARM or the MIM, with one instance of each class, library and role.

use part21_syntax::{Id, Value, string};

use super::defaults::library_of;
use crate::authoring::place::Place;
use crate::authoring::plan::Plan;
use crate::dialect::classes::{ID_OWNER, STANDARD_LIBRARY};
use crate::model::reference_data::{classes_in_file, external_classes};
use crate::snapshot::Snapshot;

const IGNORE: &str = "'/IGNORE'";
const NULL: &str = "'/NULL'";

const LIBRARY: &str = "EXTERNAL_CLASS_LIBRARY";
const AMONG_CLASSES: Place = Place::Last(&["EXTERNAL_CLASS", "EXTERNALLY_DEFINED_CLASS", LIBRARY]);

/// How many of the file's libraries or roles are tried before a new one is written.
const MAX_CANDIDATES: usize = 200;

/// A string to write.
pub(crate) struct Text {
    value: String,
    /// With its apostrophes.
    literal: String,
}

impl Text {
    pub fn new(value: &str) -> Text {
        Text {
            value: value.to_owned(),
            literal: string::encode(value),
        }
    }

    /// A string of the file, which keeps its spelling: raw text may not be what the editor shows.
    pub fn as_written(value: Value<'_>) -> Option<Text> {
        Some(Text {
            value: value.string()?.into_owned(),
            literal: value.text().into_owned(),
        })
    }

    /// Plain words that a [template](crate::authoring::template) is to have as a placeholder.
    pub fn placeholder(words: &str) -> Text {
        Text {
            value: format!("<{words}>"),
            literal: format!("'<{words}>'"),
        }
    }
}

/// A plan with new assignments. Where a step returns `None`, it must be dropped.
pub(crate) struct Assigner<'a> {
    pub plan: Plan<'a>,
    /// The shared instances that it has written, by their record.
    shared: Vec<(String, Id)>,
}

impl<'a> Assigner<'a> {
    /// The assignments go after the instance `id`.
    pub fn after(snapshot: &'a Snapshot, id: Id) -> Option<Assigner<'a>> {
        Some(Assigner::new(Plan::after(snapshot, id)?))
    }

    pub fn new(plan: Plan<'a>) -> Assigner<'a> {
        Assigner {
            plan,
            shared: Vec::new(),
        }
    }

    /// Gives a class to those of the items that lack it.
    pub fn classify(&mut self, items: &[Id], class: &Text, library: Option<&str>) -> Option<()> {
        let snapshot = self.plan.snapshot;
        let library = self.library_for(class, library);

        let mut lacking = items.to_vec();
        lacking.retain(|&item| {
            let own = external_classes(&snapshot.db, item);
            !own.iter()
                .any(|it| it.name == class.value && it.library == Some(library))
        });
        if lacking.is_empty() {
            return Some(());
        }

        let class = self.class(class, library)?;
        self.assign_class(class, &lacking)
    }

    /// The library that is given, or the one that the class is known from, or the standard one.
    pub fn library_for<'b>(&self, class: &Text, given: Option<&'b str>) -> &'b str
    where
        'a: 'b,
    {
        let known = || library_of(self.plan.snapshot, &class.value);
        given.or_else(known).unwrap_or(STANDARD_LIBRARY)
    }

    /// The file's instance of a class, or a new one.
    pub fn class(&mut self, name: &Text, library: &str) -> Option<Id> {
        let mut in_file = classes_in_file(&self.plan.snapshot.db);
        match in_file.find(|it| it.name == name.value && it.library == Some(library)) {
            Some(class) => Some(class.instance),
            None => self.new_class(None, name, None, library),
        }
    }

    /// A class that the file does not have in this form.
    pub fn new_class(
        &mut self,
        id: Option<&Text>,
        name: &Text,
        description: Option<&Text>,
        library: &str,
    ) -> Option<Id> {
        let library = self.library(library)?.to_string();
        let id = id.map_or(NULL, |it| &it.literal);
        let description = description.map_or(IGNORE, |it| &it.literal);

        if self.is_arm() {
            let parameters = [id, &name.literal, description, &library];
            return self.share("EXTERNAL_CLASS", &parameters);
        }
        let parameters = [&name.literal, description, &identifier(id), &library];
        self.share("EXTERNALLY_DEFINED_CLASS", &parameters)
    }

    pub fn assign_class(&mut self, class: Id, items: &[Id]) -> Option<()> {
        let (class, items) = (class.to_string(), self.list(items));
        if self.is_arm() {
            self.write("CLASSIFICATION_ASSIGNMENT", &[&class, &items, IGNORE])?;
        } else {
            let role = self.role("CLASSIFICATION_ROLE", &[IGNORE, "$"])?;
            self.write(
                "APPLIED_CLASSIFICATION_ASSIGNMENT",
                &[&class, &role, &items],
            )?;
        }
        Some(())
    }

    /// Gives an item an identifier of a class, and returns the assignment.
    pub fn identify(
        &mut self,
        item: Id,
        text: &Text,
        class: &Text,
        library: Option<&str>,
    ) -> Option<Id> {
        let items = self.list(&[item]);
        let identification = if self.is_arm() {
            self.write(
                "IDENTIFICATION_ASSIGNMENT",
                &[&text.literal, IGNORE, "$", &items],
            )?
        } else {
            let role = self.role("IDENTIFICATION_ROLE", &[IGNORE, "$"])?;
            self.write(
                "APPLIED_IDENTIFICATION_ASSIGNMENT",
                &[&text.literal, &role, &items],
            )?
        };

        self.classify(&[identification], class, library)?;
        Some(identification)
    }

    /// Says which organization gave out an identifier.
    pub fn give_owner(&mut self, identification: Id, organization: Id) -> Option<()> {
        let (owner, items) = (organization.to_string(), self.list(&[identification]));
        let ownership = if self.is_arm() {
            let entity = "ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT";
            self.write(entity, &[&owner, IGNORE, &items])?
        } else {
            let role = self.role("ORGANIZATION_ROLE", &[IGNORE])?;
            self.write("APPLIED_ORGANIZATION_ASSIGNMENT", &[&owner, &role, &items])?
        };
        self.classify(&[ownership], &Text::new(ID_OWNER), None)
    }

    /// An organization, whose name is assigned too.
    pub fn new_organization(&mut self, name: &Text) -> Option<Id> {
        let organization = if self.is_arm() {
            self.write("ORGANIZATION", &[IGNORE, IGNORE])?
        } else {
            self.write("ORGANIZATION", &[IGNORE, IGNORE, "$"])?
        };
        self.identify(organization, name, &Text::new("Organization_name"), None)?;
        Some(organization)
    }

    fn library(&mut self, address: &str) -> Option<Id> {
        let db = &self.plan.snapshot.db;
        let all = db.instances_of(&[LIBRARY]).take(MAX_CANDIDATES);
        let mut ids = all.map(|it| it.instance.id);
        if let Some(id) = ids.find(|&id| db.reference_data.address(id) == Some(address)) {
            return Some(id);
        }

        let address = string::encode(address);
        if self.is_arm() {
            self.share(LIBRARY, &[&address, "$"])
        } else {
            self.share(LIBRARY, &[&identifier(&address)])
        }
    }

    /// A reference to a role of the MIM that says nothing, since a class does.
    fn role(&mut self, entity: &str, parameters: &[&str]) -> Option<String> {
        let db = &self.plan.snapshot.db;
        let all = db.instances_of(&[entity]).take(MAX_CANDIDATES);
        let mut roles = all.filter_map(|it| db.parse(it.instance.id));

        let id = match roles.find(|it| it.value("name").is_some_and(|name| name.text() == IGNORE)) {
            Some(role) => role.id,
            None => self.share(entity, parameters)?,
        };
        Some(id.to_string())
    }

    /// Writes an instance that others share, unless it has been written already.
    fn share(&mut self, entity: &str, parameters: &[&str]) -> Option<Id> {
        let record = format!("{entity}{parameters:?}");
        if let Some((_, id)) = self.shared.iter().find(|(known, _)| *known == record) {
            return Some(*id);
        }

        let id = self.write_at(AMONG_CLASSES, entity, parameters)?;
        self.shared.push((record, id));
        Some(id)
    }

    fn write(&mut self, entity: &str, parameters: &[&str]) -> Option<Id> {
        self.write_at(Place::Anchor, entity, parameters)
    }

    fn write_at(&mut self, place: Place, entity: &str, parameters: &[&str]) -> Option<Id> {
        let author = &mut self.plan.author;
        let id = author.free_id()?;
        let parameters: Vec<String> = parameters.iter().map(|&it| it.to_owned()).collect();
        author.write(place, id, entity, &parameters);
        Some(id)
    }

    fn list(&self, items: &[Id]) -> String {
        let members: Vec<String> = items.iter().map(Id::to_string).collect();
        self.plan.author.record("", &members)
    }

    fn is_arm(&self) -> bool {
        self.plan.vocabulary.is_arm()
    }
}

/// A string as the MIM's select of sources wants it.
fn identifier(literal: &str) -> String {
    format!("IDENTIFIER({literal})")
}
