//! Which published schema a written name stands for, or is nearest to.

use part21_schema::{Builtin, Published};

/// What the object identifier after the name of AP242 says, since its editions share that name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Identifier {
    Edition(Published),
    /// An edition after the last that is known.
    Newer,
    Absent,
}

impl Identifier {
    /// The number after `10303 442` is the version of that module, which changes more often than
    /// AP242 does. The editions were published with 1, 3, 4 and 7. The versions between count as
    /// the edition that followed them; some exporters write 5 for edition 4.
    pub fn of(written: &str) -> Identifier {
        let identifier = written
            .split_once('{')
            .map_or("", |(_, identifier)| identifier);
        let numbers = identifier
            .split(|character: char| !character.is_ascii_digit())
            .filter(|number| !number.is_empty());
        let version = numbers.skip_while(|&number| number != "442").nth(1);

        match version.unwrap_or("").trim_start_matches('0') {
            "" => Identifier::Absent,
            "1" => Identifier::Edition(Builtin::Ap242e1.into()),
            "2" | "3" => Identifier::Edition(Builtin::Ap242e2.into()),
            "4" => Identifier::Edition(Builtin::Ap242e3.into()),
            "5" | "6" | "7" => Identifier::Edition(Published::Ap242e4),
            _ => Identifier::Newer,
        }
    }
}

/// The name alone, in upper case, without the object identifier or stray punctuation.
pub(crate) fn bare_name(written: &str) -> String {
    let name = written.split('{').next().unwrap_or(written);
    name.trim_matches(|character: char| !character.is_alphanumeric())
        .to_ascii_uppercase()
}

/// Whether this is the bare name of AP242.
pub(super) fn is_ap242(name: &str) -> bool {
    name == Published::Ap242e4.schema_name()
}

/// Whether it names an edition of AP242 after the last that is known.
pub(crate) fn is_newer_than_known(written: &str) -> bool {
    is_ap242(&bare_name(written)) && Identifier::of(written) == Identifier::Newer
}

/// The built-in schema of a name as FILE_SCHEMA has it, whatever the edition.
pub(super) fn exact_builtin(written: &str) -> Option<Builtin> {
    match bare_name(written).as_str() {
        "IFC4X3" => Some(Builtin::Ifc4x3),
        name => Published::newest_of(name)?.builtin(),
    }
}

/// The schema of a name such as `ap214`.
pub(super) fn short_name(name: &str) -> Option<Published> {
    // A name as FILE_SCHEMA has it leaves the edition open.
    let is_short = |published: &Published| {
        published.short_name().eq_ignore_ascii_case(name)
            || !published.schema_name().eq_ignore_ascii_case(name)
    };
    Published::named(name).filter(is_short)
}

/// The published schemas nearest to a draft, subset or other edition.
pub(super) fn relatives(written: &str) -> Vec<Published> {
    use Builtin::*;
    const BUILT_IN: &[(&str, &[Builtin])] = &[
        ("AUTOMOTIVE_DESIGN", &[Ap214]),
        ("AP214", &[Ap214]),
        ("CONFIG_CONTROL_DESIGN", &[Ap203e1]),
        ("CONFIGURATION_CONTROL_3D_DESIGN", &[Ap203e2]),
        ("CCD_CLA_GVP_AST", &[Ap203e2]),
        ("AP203", &[Ap203e2, Ap203e1]),
        ("AP209", &[Ap209]),
        ("STRUCTURAL_ANALYSIS_DESIGN", &[Ap209]),
        ("AP239", &[Ap239Arm, Ap239Mim]),
        ("PRODUCT_CATEGORIZATION", &[ProductCategorizationArm]),
        ("PDM", &[Pdm]),
        ("IFC2X", &[Ifc2x3]),
        ("IFC4X1", &[Ifc4x3, Ifc4]),
        ("IFC4X", &[Ifc4x3]),
        ("IFC4", &[Ifc4]),
    ];
    const AP210: &[Published] = &[Published::Ap210e3, Published::Ap210e2];
    const OTHERS: &[(&str, &[Published])] = &[
        ("AP210E2", &[Published::Ap210e2]),
        ("AP210E3", &[Published::Ap210e3]),
        ("AP210", AP210),
        ("ELECTRONIC_ASSEMBLY_INTERCONNECT", AP210),
        ("AP238", &[Published::Ap238]),
        ("INTEGRATED_CNC", &[Published::Ap238]),
        ("MODEL_BASED_INTEGRATED_MANUFACTURING", &[Published::Ap238]),
    ];

    let name = bare_name(written);
    if name.starts_with("AP242") {
        return match Identifier::of(written) {
            Identifier::Edition(edition) => vec![edition],
            Identifier::Newer | Identifier::Absent => vec![Published::Ap242e4],
        };
    }

    if let Some((_, nearest)) = BUILT_IN.iter().find(|(start, _)| name.starts_with(start)) {
        return nearest.iter().copied().map(Published::from).collect();
    }
    let other = OTHERS.iter().find(|(start, _)| name.starts_with(start));
    other.map_or(Vec::new(), |(_, nearest)| nearest.to_vec())
}

/// The built-in schema whose conventions a user's schema of this name has.
pub(super) fn nearest_builtin(written: &str) -> Option<Builtin> {
    // The ARM and the MIM of one standard have hardly an entity in common.
    let name = bare_name(written);
    let says = |form: &str| name.split('_').any(|word| word == form);
    let is_same_form = |builtin: &Builtin| match builtin {
        Builtin::Ap239Arm | Builtin::ProductCategorizationArm => !says("MIM"),
        _ => !says("ARM"),
    };

    let relatives = relatives(written).into_iter();
    relatives.filter_map(Published::builtin).find(is_same_form)
}
