//! Which entities a header has, and in what order.

use part21_syntax::Marker;

use super::{Opening, Walk};
use crate::base::code::Code;
use crate::base::finding::{Finding, Repair};
use crate::base::wording::{excerpt, series, suggestion};
use crate::checks::statement::landmarks::header_item;
use crate::facts::notes::{Item, Landmark, REQUIRED};
use crate::layout::layouts::header_layouts;

impl Walk<'_> {
    /// Takes in a record that has no id before it.
    pub(super) fn header_entity(&mut self, landmark: Landmark) {
        let is_unknown = landmark.item == Item::UnknownHeader;
        let may_open = self.open.is_none() && self.is_before(Marker::Header);
        if may_open && !(is_unknown && self.is_fragment) {
            self.begin(Marker::Header, landmark, Opening::Implied);
        }

        let name = excerpt(&self.db.buffer().slice(landmark.span), 60);
        let is_in_header = self.open == Some(Marker::Header);
        match landmark.item {
            Item::UnknownHeader if is_in_header => self.unknown_header_entity(landmark, &name),
            Item::UnknownHeader => {
                let message = format!("an instance starts with its id, as in #1={name}(...);");
                let finding = Finding::new(Code::SyntaxError, landmark.span, message);
                self.findings.push(finding.repaired_by(Repair::FreeId));
            }
            _ if !is_in_header => {
                self.misplaced(landmark, &format!("{name} belongs in the HEADER section"))
            }
            Item::Required(index) => self.required_header_entity(landmark, index, &name),
            _ => {}
        }
    }

    /// A broken statement has its syntax error, so what it may have been is not missing as well.
    pub(super) fn broken_header_entity(&mut self, landmark: Landmark) {
        match header_item(&self.db.buffer().slice(landmark.span)) {
            Item::Required(index) => self.required[index] = true,
            Item::UnknownHeader => self.header = None,
            _ => {}
        }
    }

    fn required_header_entity(&mut self, landmark: Landmark, index: usize, name: &str) {
        if self.required[index] {
            self.misplaced(landmark, &format!("the header already has a {name}"));
        } else if self.required.get(index + 1) == Some(&true) {
            let message =
                "the header opens with FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, in this order";
            self.misplaced(landmark, message);
        }
        self.required[index] = true;
    }

    fn unknown_header_entity(&mut self, landmark: Landmark, name: &str) {
        let nearest = header_layouts().nearest_entity(name);

        // A misspelt entity is not missing as well.
        if let Some(index) = REQUIRED
            .iter()
            .position(|&required| Some(required) == nearest)
        {
            self.required[index] = true;
        }

        let (advice, replacement) = match nearest {
            Some(meant) => (suggestion(nearest), meant.to_owned()),
            None => (
                "; the name of a user-defined one starts with `!`".to_owned(),
                format!("!{name}"),
            ),
        };
        let message = format!("{name} is not a header entity{advice}");
        let finding = Finding::new(Code::UnknownEntity, landmark.span, message);
        self.findings.push(finding.suggesting(Some(replacement)));
    }

    pub(super) fn report_missing_header_entities(&mut self) {
        let Some(at) = self.header.take() else {
            return;
        };
        if self.is_fragment || !self.required.contains(&false) {
            return;
        }

        let missing = REQUIRED
            .iter()
            .zip(self.required)
            .filter(|(_, is_seen)| !is_seen)
            .map(|(name, _)| name);
        let message = format!("the header lacks {}", series(missing, "and", 3));
        let finding = Finding::new(Code::MissingHeader, at, message);
        self.findings.push(finding.repaired_by(Repair::Wrap));
    }
}
