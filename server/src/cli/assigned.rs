//! What PLCS assigns to a product, as JSON.

use part21_analysis::Snapshot;
use part21_syntax::Id;
use serde::Serialize;

/// The fields that a product's object has if anything is assigned to it.
#[derive(Serialize)]
pub(super) struct Assigned {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    identifiers: Vec<Identifier>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    classes: Vec<Class>,
}

#[derive(Serialize)]
struct Identifier {
    instance: u64,
    text: String,
    class: Option<String>,
    owner: Option<String>,
}

#[derive(Serialize)]
struct Class {
    instance: u64,
    name: String,
    library: Option<String>,
}

impl Assigned {
    pub fn is_empty(&self) -> bool {
        self.identifiers.is_empty() && self.classes.is_empty()
    }

    pub fn to(product: Id, snapshot: &Snapshot) -> Assigned {
        let identifiers = snapshot.identifiers(product).map(|it| Identifier {
            instance: it.instance.0,
            text: it.text,
            class: it.class,
            owner: it.owner,
        });
        let classes = snapshot
            .external_classes(product)
            .into_iter()
            .map(|it| Class {
                instance: it.instance.0,
                name: it.name.to_owned(),
                library: it.library.map(str::to_owned),
            });

        Assigned {
            identifiers: identifiers.collect(),
            classes: classes.collect(),
        }
    }
}
