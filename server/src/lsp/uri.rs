//! The client's URIs, which are opaque: each is answered under the spelling that it came in.
//!
//! tower-lsp holds a URI as a [`Url`], whose parser refuses some spellings and changes others. So
//! each URI that comes in is *wrapped*: percent-encoded as a whole behind a scheme of our own. All
//! of the server works with wrapped URIs, and they are unwrapped as a message is written.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::LazyLock;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// It is random, so that no text from a file can be taken for a wrapped URI.
static SCHEME: LazyLock<String> =
    LazyLock::new(|| format!("client-{:016x}", RandomState::new().hash_one(())));

/// What a client puts in the place of `file` for the text that an archive holds.
const ARCHIVE_SCHEME: &str = "part21-archive";

/// The fields of the protocol that hold a URI.
const URI_FIELDS: [&str; 3] = ["uri", "rootUri", "href"];
/// The fields whose content the protocol leaves open, and which are never read as a [`Url`].
const FREE_FIELDS: [&str; 3] = ["initializationOptions", "settings", "arguments"];

/// The wrapped form of a URI as the client spells it.
pub(super) fn wrap(spelling: &str) -> String {
    let encoded = utf8_percent_encode(spelling, NON_ALPHANUMERIC);
    format!("{}:{encoded}", *SCHEME)
}

/// The same, for a URI in the argument of a command.
pub(super) fn wrapped(spelling: &str) -> Option<Url> {
    Url::parse(&wrap(spelling)).ok()
}

/// Wraps every URI in the parameters of a message from the client.
pub(super) fn wrap_all(value: &mut Value) {
    if let Value::Array(items) = value {
        items.iter_mut().for_each(wrap_all);
    }
    let Value::Object(fields) = value else {
        return;
    };

    for (name, field) in fields {
        match field {
            Value::String(uri) if URI_FIELDS.contains(&name.as_str()) => *uri = wrap(uri),
            // A workspace edit, in an action that comes back to be resolved, has URIs as keys.
            Value::Object(edits) if name == "changes" => {
                *edits = std::mem::take(edits)
                    .into_iter()
                    .map(|(uri, edits)| (wrap(&uri), edits))
                    .collect();
            }
            _ if FREE_FIELDS.contains(&name.as_str()) => {}
            _ => wrap_all(field),
        }
    }
}

/// Puts the client's spelling back for every wrapped URI in the JSON text of a message.
pub(super) fn unwrap_all(json: &[u8]) -> Cow<'_, [u8]> {
    let opening = format!("\"{}:", *SCHEME);
    let mut unwrapped = Vec::new();
    let mut copied = 0;

    for start in memchr::memmem::find_iter(json, &opening) {
        let rest = &json[start + opening.len()..];
        let Some(length) = memchr::memchr(b'"', rest) else {
            break;
        };
        let spelling = Value::from(percent_decode(&rest[..length]).decode_utf8_lossy());

        unwrapped.extend_from_slice(&json[copied..start]);
        unwrapped.extend_from_slice(spelling.to_string().as_bytes());
        copied = start + opening.len() + length + 1;
    }

    if copied == 0 {
        return Cow::Borrowed(json);
    }
    unwrapped.extend_from_slice(&json[copied..]);
    Cow::Owned(unwrapped)
}

/// A wrapped URI as the client spells it.
pub(super) fn spelling(uri: &Url) -> Cow<'_, str> {
    if uri.scheme() == *SCHEME {
        percent_decode_str(uri.path()).decode_utf8_lossy()
    } else {
        Cow::Borrowed(uri.as_str())
    }
}

/// The last segment of a URI, for any scheme: `a b.stp` for `git:/cad/a%20b.stp?ref`.
pub(super) fn file_name(uri: &Url) -> String {
    let path = decoded_path(&spelling(uri));
    let name = path
        .trim_end_matches(['/', '\\'])
        .rsplit(['/', '\\'])
        .next();
    name.unwrap_or_default().to_owned()
}

/// The scheme and the decoded segments of a URI, to tell whether one lies below another.
pub(super) fn segments(uri: &Url) -> Vec<String> {
    let spelling = spelling(uri);
    let scheme = spelling.split(':').next().unwrap_or_default();
    let path = decoded_path(&spelling);

    let mut segments = vec![scheme.to_lowercase()];
    let names = path.split(['/', '\\']).filter(|name| !name.is_empty());
    segments.extend(names.map(str::to_owned));
    segments
}

/// The file that a URI names, if this machine has a path for it.
pub(super) fn local_path(uri: &Url) -> Option<PathBuf> {
    let spelling = spelling(uri);
    let (scheme, rest) = spelling.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") && scheme != ARCHIVE_SCHEME {
        return None;
    }
    let spelling = format!("file:{rest}");

    if cfg!(windows)
        && let Some(share) = share_path(&spelling)
    {
        return Some(PathBuf::from(share));
    }
    Url::parse(&spelling).ok()?.to_file_path().ok()
}

/// What follows the scheme, without a query or a fragment.
fn decoded_path(spelling: &str) -> String {
    let rest = spelling.split_once(':').map_or(spelling, |(_, rest)| rest);
    let path = rest.split(['?', '#']).next().unwrap_or_default();
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}

/// The Windows path for a `file:` URI of a network share, in any of the spellings that editors use.
fn share_path(spelling: &str) -> Option<String> {
    let path = decoded_path(spelling).replace('/', "\\");
    let from_host = path.trim_start_matches('\\');
    let host = from_host.split('\\').next()?;

    // `file:/a` and `file:///a` have no host, and `file://c:/a` has a drive in its place.
    let has_host = matches!(path.len() - from_host.len(), 2 | 4..);
    if !has_host || host.ends_with(':') || host.eq_ignore_ascii_case("localhost") {
        return None;
    }
    Some(format!("\\\\{from_host}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_of_a_share_gives_its_windows_path() {
        for (spelling, path) in [
            ("file://%5c%5cnas%5ccad%5ca.stp", Some(r"\\nas\cad\a.stp")),
            ("file://nas@ssl/dav/a.stp", Some(r"\\nas@ssl\dav\a.stp")),
            ("file:////nas/a%20b.stp", Some(r"\\nas\a b.stp")),
            ("file:///c%3A/a.stp", None),
            ("file://c:/a.stp", None),
            ("file://localhost/c:/a.stp", None),
        ] {
            assert_eq!(share_path(spelling).as_deref(), path);
        }
    }

    #[test]
    fn a_file_name_is_the_last_segment_under_any_scheme() {
        for (spelling, name) in [
            ("file://%5c%5cnas%5ccad%5ca.IFC", "a.IFC"),
            ("git:/cad/a%20b.stp?%7Bref/x%7D", "a b.stp"),
            ("untitled:Untitled-1", "Untitled-1"),
        ] {
            assert_eq!(file_name(&wrap(spelling).parse().unwrap()), name);
        }
    }
}
