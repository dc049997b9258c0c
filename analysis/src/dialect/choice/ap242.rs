//! Which of the editions of AP242, which share a name, a file is checked against.

use std::cmp::Reverse;

use part21_schema::{Builtin, Offer, Published};

use super::KnownSchema;
use super::supplied::first_sound;
use crate::base::settings::UserSchemas;

const EDITION_3: Published = Published::Builtin(Builtin::Ap242e3);
const NEWEST: Published = Published::Ap242e4;

/// What a user's schema with the name of AP242 is.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    Edition(Published),
    /// Larger than the newest edition that is known.
    Later,
    /// A draft, or the user's own work.
    Custom,
}

/// What a user's schema can do for a file of some edition, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Service {
    /// It is that edition.
    Is,
    /// It takes the place of the built-in one.
    Replaces,
    /// It lends its rules, unless the file fits its own edition better.
    StandsIn,
}

fn likeness(offer: &Offer<'_>) -> Likeness {
    if let Some(edition) = Published::ap242_of_size(offer.entity_count()) {
        Likeness::Edition(edition)
    } else if Published::is_ap242_of_later_size(offer.entity_count()) {
        Likeness::Later
    } else if is_kept_as_edition_3(offer) {
        Likeness::Edition(EDITION_3)
    } else {
        Likeness::Custom
    }
}

/// Release 0.1.0 kept edition 4 under this name too, and it goes on serving the files that it did.
fn is_kept_as_edition_3(offer: &Offer<'_>) -> bool {
    offer.is_called(EDITION_3.short_name())
}

/// A later edition has a higher one.
fn position(edition: Published) -> Option<usize> {
    let editions = Published::ap242_editions();
    editions.iter().position(|&other| other == edition)
}

fn service(offer: &Offer<'_>, wanted: Published) -> Option<Service> {
    match likeness(offer) {
        Likeness::Edition(edition) if edition == wanted => Some(Service::Is),
        Likeness::Custom if wanted != NEWEST => Some(Service::Replaces),
        Likeness::Custom | Likeness::Later if wanted == NEWEST => Some(Service::StandsIn),
        // An earlier edition lacks entities, and the members of selects.
        Likeness::Edition(edition) if position(edition) < position(wanted) => None,
        // Edition 4 dropped entities that earlier files have, such as SEAM_EDGE.
        Likeness::Edition(NEWEST) | Likeness::Later if !is_kept_as_edition_3(offer) => None,
        _ => Some(Service::StandsIn),
    }
}

/// The schemas for a file that names its edition, the one to prefer first.
pub(super) fn of_edition(wanted: Published, users: &dyn UserSchemas) -> Vec<KnownSchema> {
    let Some(built_in) = KnownSchema::built_in(wanted) else {
        return Vec::new();
    };
    let size = built_in.schema.entities().len();

    let offers = users.offers(wanted.schema_name());
    let mut serving: Vec<(Service, &Offer<'_>)> = offers
        .iter()
        .filter_map(|offer| Some((service(offer, wanted)?, offer)))
        .collect();
    serving.sort_by_key(|&(service, offer)| {
        let is_misnamed = wanted == NEWEST && is_kept_as_edition_3(offer);
        let distance = offer.entity_count().abs_diff(size);
        (
            service == Service::StandsIn,
            offer.is_kept(),
            service,
            is_misnamed,
            distance,
        )
    });

    for (service, offer) in serving {
        match first_sound([offer], wanted.builtin()) {
            Some(known) if service == Service::StandsIn => return vec![known, built_in],
            Some(known) => return vec![known],
            None => {}
        }
    }
    vec![built_in]
}

/// For a file that names no edition: the newest whose rules are loaded, else the newest.
pub(super) fn newest(users: &dyn UserSchemas) -> Option<KnownSchema> {
    let mut offers = users.offers(NEWEST.schema_name());
    let is_own_work = |offer: &Offer<'_>| !offer.is_kept() && likeness(offer) == Likeness::Custom;
    if offers.iter().any(is_own_work) {
        offers.retain(|offer| !offer.is_kept());
    }

    offers.sort_by_key(|offer| {
        let position = match likeness(offer) {
            Likeness::Later => Some(usize::MAX),
            Likeness::Edition(edition) => position(edition),
            Likeness::Custom => None,
        };
        (Reverse(position), is_kept_as_edition_3(offer))
    });

    for offer in &offers {
        let edition = match likeness(offer) {
            Likeness::Edition(edition) => edition,
            Likeness::Later | Likeness::Custom => NEWEST,
        };
        if let Some(known) = first_sound([offer], edition.builtin()) {
            return Some(known);
        }
    }
    KnownSchema::built_in(NEWEST)
}

/// The user's copy of an edition after the last that is known.
pub(super) fn later_than_known(users: &dyn UserSchemas) -> Option<KnownSchema> {
    let mut offers = users.offers(NEWEST.schema_name());
    offers.retain(|offer| likeness(offer) == Likeness::Later);
    first_sound(&offers, NEWEST.builtin())
}
