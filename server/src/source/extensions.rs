//! How the names of STEP and IFC files end. What a file holds is told from its content.

/// Those of files that are saved as text.
pub const PLAIN: [&str; 6] = ["stp", "step", "p21", "stpnc", "ifc", "spf"];

/// Those of compressed files.
pub const COMPRESSED: [&str; 2] = ["stpz", "ifczip"];

/// What archivers put after a plain extension, as in `a.stp.gz`.
pub const APPENDED: [&str; 2] = ["gz", "zip"];

/// Whether a file of this name is usually STEP or IFC text.
pub fn is_plain_name(name: &str) -> bool {
    stem(name, &PLAIN).is_some()
}

/// Whether a file of this name is usually an archive of such text.
pub fn is_compressed_name(name: &str) -> bool {
    stem(name, &COMPRESSED).is_some() || stem(name, &APPENDED).is_some_and(is_plain_name)
}

/// The extension for the text of a file with this name, which may be that of an archive.
pub fn of_text(name: &str) -> &'static str {
    let name = stem(name, &APPENDED).unwrap_or(name);
    if stem(name, &["ifczip"]).is_some() {
        return "ifc";
    }
    let own = PLAIN.into_iter().find(|&it| stem(name, &[it]).is_some());
    own.unwrap_or("stp")
}

/// The name without its extension, if that is one of these in any letter case.
fn stem<'a>(name: &'a str, extensions: &[&str]) -> Option<&'a str> {
    let (stem, own) = name.rsplit_once('.')?;
    let is_known = extensions.iter().any(|it| own.eq_ignore_ascii_case(it));
    is_known.then_some(stem)
}
