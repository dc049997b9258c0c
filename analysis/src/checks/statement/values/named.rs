//! Values that are given by name: `@12` from another file, and the schema's constants.
//!
//! Whether a name is defined is for the checks of the frame.

use part21_schema::{Constant, Type};
use part21_syntax::{SyntaxKind as K, Value};

use super::Checker;
use crate::base::code::Code;
use crate::base::finding::Repair;
use crate::base::wording::excerpt;
use crate::layout::compatibility::{fits, takes_only_references, takes_references};
use crate::layout::wanted::Wanted;

/// How many characters of a name a message shows.
const MAX_SHOWN: usize = 60;

impl Checker<'_> {
    #[cold]
    pub(super) fn named_value(&mut self, value: Value<'_>, wanted: &Wanted) {
        // What the name stands for is not at hand, so nothing may be concluded from it.
        self.give_up(value);

        let text = value.text();
        if value.kind() == K::ValueName {
            self.value_name(value, wanted);
        } else if let Some(constant) = text
            .get(1..)
            .and_then(|it| self.layouts.schema.constant(it))
        {
            self.constant(value, constant, wanted);
        }
    }

    fn value_name(&mut self, value: Value<'_>, wanted: &Wanted) {
        let schema = &self.layouts.schema;
        let mut types = wanted.types().iter();
        let Some(ty) = types.rfind(|ty| takes_only_references(schema, ty)) else {
            return;
        };

        let predicate = format!(
            "expects {}, but {} names a value; the name of an instance starts with `#`",
            self.wanted(ty),
            excerpt(&value.text(), MAX_SHOWN)
        );
        self.report(Code::AttributeType, value.span(), &predicate, Repair::None);
    }

    fn constant(&mut self, value: Value<'_>, constant: &Constant, wanted: &Wanted) {
        let schema = &self.layouts.schema;
        let text = value.text();
        let shown = excerpt(&text, MAX_SHOWN);

        let mut types = wanted.types().iter();
        if let Some(ty) = types.rfind(|ty| !fits(schema, &constant.ty, ty)) {
            let are_instances =
                takes_only_references(schema, &constant.ty) && takes_references(schema, ty);
            let code = if are_instances {
                Code::ReferenceType
            } else {
                Code::AttributeType
            };
            let predicate = format!(
                "expects {}, but the constant {shown} is {}",
                self.wanted(ty),
                self.named(&constant.ty)
            );
            return self.report(code, value.span(), &predicate, Repair::None);
        }

        // A constant that may be either an instance or a value may have either sign.
        let (sign, sort) = if takes_only_references(schema, &constant.ty) {
            ('#', "an instance")
        } else if !takes_references(schema, &constant.ty) && constant.ty != Type::Generic {
            ('@', "a value, not an instance")
        } else {
            return;
        };
        if !text.starts_with(sign) {
            let right = format!("{sign}{}", constant.name);
            let predicate = format!("has {shown}, but that constant is {sort}: write {right}");
            let repair = Repair::Replace(right.into());
            self.report(Code::AttributeType, value.span(), &predicate, repair);
        }
    }
}
