//! What a file says of itself as a whole: who wrote it, and in which units.

use super::units;
use crate::db::Db;
use crate::db::landmarks::landmarks;
use crate::db::parsed::meaningful_text;

/// What wrote a file, and the units that its shapes are in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overview {
    /// The CAD system, as FILE_NAME gives it.
    pub system: Option<String>,
    /// The program or library that wrote the text, as FILE_NAME gives it.
    pub preprocessor: Option<String>,
    /// The symbols of the length units. Parts may each have their own.
    pub length_units: Vec<String>,
    /// The symbols of all the units that are given for whole shapes, or for the IFC project.
    pub units: Vec<String>,
}

impl Overview {
    pub(crate) fn read(db: &Db) -> Overview {
        const PREPROCESSOR_VERSION: usize = 4;
        const ORIGINATING_SYSTEM: usize = 5;
        let file_name = landmarks(db)
            .into_iter()
            .find(|landmark| {
                db.buffer()
                    .slice(landmark.span)
                    .eq_ignore_ascii_case("FILE_NAME")
            })
            .and_then(|landmark| db.document.read_statement(landmark.span.start));
        let parameter = |index: usize| {
            let record = file_name.as_ref()?.get().records().next()?;
            Some(
                meaningful_text(record.parameters().nth(index)?)?
                    .trim()
                    .to_owned(),
            )
        };

        Overview {
            system: parameter(ORIGINATING_SYSTEM),
            preprocessor: parameter(PREPROCESSOR_VERSION),
            length_units: units::length_units(db, usize::MAX),
            units: units::all_units(db),
        }
    }

    /// `SolidWorks 2020 (SwSTEP 2.0)`, or as much of that as the file gives.
    pub fn exporter(&self) -> Option<String> {
        match (&self.system, &self.preprocessor) {
            (Some(system), Some(preprocessor)) if system != preprocessor => {
                Some(format!("{system} ({preprocessor})"))
            }
            (system, preprocessor) => system.as_ref().or(preprocessor.as_ref()).cloned(),
        }
    }
}
