//! Which built-in schema a written name stands for, or is nearest to.

use part21_schema::Builtin;

/// The name alone, in upper case, without the object identifier or stray punctuation.
pub(crate) fn bare_name(written: &str) -> String {
    let name = written.split('{').next().unwrap_or(written);
    name.trim_matches(|character: char| !character.is_alphanumeric())
        .to_ascii_uppercase()
}

/// AP242 editions share a name; the number after `10303 442` in the object identifier tells them
/// apart.
fn ap242_edition(written: &str) -> Builtin {
    let identifier = written
        .split_once('{')
        .map_or("", |(_, identifier)| identifier);
    let numbers = identifier
        .split(|character: char| !character.is_ascii_digit())
        .filter(|number| !number.is_empty());

    match numbers.skip_while(|&number| number != "442").nth(1) {
        Some("1") => Builtin::Ap242e1,
        Some("2" | "3") => Builtin::Ap242e2,
        _ => Builtin::Ap242e3,
    }
}

/// The built-in schema of a name as FILE_SCHEMA has it.
pub(super) fn exact_builtin(written: &str) -> Option<Builtin> {
    match bare_name(written).as_str() {
        "IFC4X3" => Some(Builtin::Ifc4x3),
        name if name == Builtin::Ap242e3.schema_name() => Some(ap242_edition(written)),
        name => Builtin::ALL
            .into_iter()
            .find(|builtin| builtin.schema_name() == name),
    }
}

/// The built-in schema of a name such as `ap214`.
pub(super) fn short_name(name: &str) -> Option<Builtin> {
    let name = if name.eq_ignore_ascii_case("ap242e3") {
        "ap242"
    } else {
        name
    };
    Builtin::ALL
        .into_iter()
        .find(|builtin| builtin.short_name().eq_ignore_ascii_case(name))
}

/// The built-in schemas nearest to a draft, subset or other edition.
pub(super) fn relatives(written: &str) -> Vec<Builtin> {
    use Builtin::*;
    const PREFIXES: &[(&str, &[Builtin])] = &[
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
    let name = bare_name(written);
    if name.starts_with("AP242") {
        return vec![ap242_edition(written)];
    }
    PREFIXES
        .iter()
        .find(|(prefix, _)| name.starts_with(prefix))
        .map_or(Vec::new(), |(_, nearest)| nearest.to_vec())
}
