//! A measure or a coordinate: its unit.

use part21_schema::Type;
use part21_syntax::SyntaxKind;

use crate::base::wording::{excerpt, series};
use crate::db::site::Site;
use crate::ide::markup::Markup;
use crate::model::units::{self, Dimension, Unit};
use crate::snapshot::Snapshot;

/// How many units of a shared instance are named.
const LISTED: usize = 4;

/// The longest number that is repeated.
const MAX_DIGITS: usize = 40;

pub(super) fn hover(snapshot: &Snapshot, site: &Site<'_>, out: &mut Markup) {
    let (Some(declared), Some(ty), Some(id)) = (site.declaration, &site.ty, site.statement.id())
    else {
        return;
    };
    // On a parenthesis, the site is the whole list of coordinates.
    let mut ty = ty;
    while let Type::Aggregate(aggregate) = ty {
        ty = &aggregate.element;
    }
    let number = match site.token() {
        Some(token) if matches!(token.kind(), SyntaxKind::Real | SyntaxKind::Integer) => {
            Some(excerpt(&token.text(), MAX_DIGITS))
        }
        Some(_) => return,
        None => None,
    };

    let dimension = Dimension::of_type(declared.layouts, ty);
    let attribute = site.field().map_or("", |field| &field.slot.name);
    let unit = units::unit_in(&snapshot.db, id, attribute, dimension.as_ref());

    match (unit, number) {
        (Unit::Known(symbols), Some(number)) if symbols.len() == 1 => {
            out.paragraph()
                .strong(&format!("{} {}", number.trim_end_matches('.'), symbols[0]));
        }
        (Unit::Known(symbols), _) if symbols.len() == 1 => {
            out.paragraph().text("In ").strong(&symbols[0]);
        }
        (Unit::Known(symbols), _) => {
            let symbols = series(symbols, "or", LISTED);
            out.paragraph().text(&format!(
                "In {symbols}: shapes with different units share it."
            ));
        }
        (Unit::Parametric, _) => {
            out.paragraph()
                .text("No unit: it is a position on a surface, in that surface's own parameters.");
        }
        (Unit::Unknown, _) => {}
    }
}
