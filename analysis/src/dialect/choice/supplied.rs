//! Which of the user's schemas of one name to take.

use part21_schema::{Builtin, Offer, Published};

use super::KnownSchema;
use crate::base::settings::UserSchemas;
use crate::dialect::schema_names::{bare_name, nearest_builtin};

/// The first that is not faulty.
pub(super) fn first_sound<'a>(
    offers: impl IntoIterator<Item = &'a Offer<'a>>,
    builtin: Option<Builtin>,
) -> Option<KnownSchema> {
    let (schema, path) = offers.into_iter().find_map(Offer::load)?;
    Some(KnownSchema {
        schema,
        builtin,
        path: Some(path),
    })
}

/// Of several editions, the one most like the built-in that the file asks for.
pub(super) fn in_place_of(
    name: &str,
    builtin: Builtin,
    users: &dyn UserSchemas,
) -> Option<KnownSchema> {
    let mut offers = users.offers(name);
    if offers.len() > 1 {
        let size = builtin.schema().entities().len();
        offers.sort_by_key(|offer| (offer.is_kept(), offer.entity_count().abs_diff(size)));
    }
    first_sound(&offers, Some(builtin))
}

/// The edition that a file was downloaded as.
fn edition_of(offer: &Offer<'_>) -> Option<Published> {
    Published::all().find(|it| !it.is_built_in() && offer.is_called(it.short_name()))
}

/// The copy of a published schema that is not built in.
pub(super) fn downloaded(published: Published, users: &dyn UserSchemas) -> Option<KnownSchema> {
    let mut offers = users.offers(published.schema_name());
    offers.retain(|offer| edition_of(offer).is_none_or(|edition| edition == published));
    first_sound(&offers, None)
}

/// The schemas of a name that no built-in one has.
pub(super) fn own(written: &str, users: &dyn UserSchemas) -> Vec<KnownSchema> {
    let name = bare_name(written);

    // It takes the category profile of its nearest built-in one.
    if let Some(builtin) = nearest_builtin(written) {
        let mut known = in_place_of(&name, builtin, users);
        if let Some(known) = &mut known
            && is_part_of(known, builtin)
        {
            known.builtin = None;
        }
        return Vec::from_iter(known);
    }

    // Nothing in a file tells the editions of AP210 apart but which of them it fits.
    let mut offers = users.offers(&name);
    if offers.first().and_then(edition_of).is_some() {
        offers.retain(|offer| edition_of(offer).is_some());
        offers.sort_by_key(|offer| std::cmp::Reverse(offer.entity_count()));
        return offers
            .iter()
            .filter_map(|offer| first_sound([offer], None))
            .collect();
    }
    Vec::from_iter(first_sound(&offers, None))
}

/// A module such as `AP239_PROPERTIES_MIM` is named after the whole, but lacks its rules.
fn is_part_of(known: &KnownSchema, whole: Builtin) -> bool {
    let is_linked = known.schema.syntax().is_some_and(|it| it.is_linked());
    is_linked && whole.schema_name().strip_suffix("_LF") != Some(known.schema.name())
}
