//! Downloads a published schema, and keeps it if it is the very file that was pinned.

use std::env::{self, VarError};
use std::ops::ControlFlow;
use std::path::Path;

use part21_analysis::wording::{nearest, quoted, series, suggestion};
use part21_schema::{Location, Published};
use ureq::Proxy;
use ureq::http::Uri;

use super::download::{Client, Failure, LIMITS};
use super::kept::{checksum, keep_bytes, required_data_folder};

/// The start of every address, before `/REPOSITORY/COMMIT/PATH`.
const GITHUB: &str = "https://raw.githubusercontent.com";
/// The environment variable that replaces [`GITHUB`].
const MIRROR: &str = "PART21_SCHEMA_MIRROR";

/// A schema that can be downloaded.
#[derive(Clone, Copy, PartialEq)]
pub struct Fetchable {
    pub schema: Published,
    location: Location,
}

/// Why a schema was not fetched.
pub struct NotFetched {
    /// What to tell the user.
    pub message: String,
    /// Whether another schema would fare no better.
    pub is_general: bool,
}

impl NotFetched {
    fn general(message: String) -> NotFetched {
        NotFetched {
            message,
            is_general: true,
        }
    }
}

/// Downloads the schema of a name such as `ap214`, and keeps it. Either result is a sentence for
/// the user.
///
/// `progress` gets the bytes so far and their total, if that is known, and may cancel.
pub fn fetch(
    name: &str,
    progress: &mut dyn FnMut(u64, Option<u64>) -> ControlFlow<()>,
) -> Result<String, String> {
    let fetched = Fetchable::named(name)?.fetch(progress);
    fetched.map_err(|failure| failure.message)
}

impl Fetchable {
    fn of(schema: Published) -> Option<Fetchable> {
        let location = schema.location()?;
        Some(Fetchable { schema, location })
    }

    /// Every schema whose location is known.
    pub fn all() -> impl Iterator<Item = Fetchable> {
        Published::all().filter_map(Fetchable::of)
    }

    /// The one of this name, or what to tell the user.
    pub fn named(name: &str) -> Result<Fetchable, String> {
        if let Some(published) = Published::named(name) {
            return Fetchable::of(published)
                .ok_or_else(|| format!("{name} is built in whole, so there is nothing to fetch"));
        }

        let names: Vec<&str> = Fetchable::all().map(|it| it.schema.short_name()).collect();
        let start = name.to_ascii_lowercase();
        let editions: Vec<&&str> = names.iter().filter(|it| it.starts_with(&start)).collect();

        // `ap203` is no slip for `ap209`.
        let advice = match nearest(name, names.iter().copied()) {
            _ if !editions.is_empty() => suggestion(Some(series(editions, "or", names.len()))),
            Some(meant) => suggestion(Some(meant)),
            None => format!("; these can be fetched: {}", names.join(", ")),
        };
        Err(format!(
            "no location is known for the schema {}{advice}",
            quoted(name)
        ))
    }

    /// See [`fetch`].
    pub fn fetch(
        self,
        progress: &mut dyn FnMut(u64, Option<u64>) -> ControlFlow<()>,
    ) -> Result<String, NotFetched> {
        let title = self.schema.title();
        required_data_folder().map_err(NotFetched::general)?;
        let address = self.address().map_err(NotFetched::general)?;

        let host = address.host().unwrap_or_default();
        let failed = |reason: String, is_general: bool| NotFetched {
            message: format!("cannot fetch {title} from {host}: {reason}; nothing was kept"),
            is_general,
        };

        let client = Client::new(LIMITS, Proxy::try_from_env());
        let bytes = client.get(&address, progress).map_err(|failure| {
            let is_general = matches!(failure, Failure::Unreachable(_) | Failure::Cancelled);
            failed(failure.to_string(), is_general)
        })?;

        let (found, pinned) = (checksum(&bytes), self.location.sha256);
        if found != pinned {
            let reason = format!(
                "the file is not the published one: its SHA-256 checksum is {found}, not {pinned}"
            );
            return Err(failed(reason, false));
        }

        let origin = Path::new(self.location.path);
        let kept = keep_bytes(&bytes, origin).map_err(|reason| failed(reason, false))?;
        Ok(format!(
            "fetched {title} with its rules as {}",
            kept.path.display()
        ))
    }

    fn address(self) -> Result<Uri, String> {
        let faulty = || format!("{MIRROR} must be an address that starts with https:// or http://");
        let start = match env::var(MIRROR) {
            Ok(mirror) if !mirror.is_empty() => mirror,
            Ok(_) | Err(VarError::NotPresent) => GITHUB.to_owned(),
            Err(VarError::NotUnicode(_)) => return Err(faulty()),
        };

        let start = start.trim_end_matches('/');
        let Location {
            repository,
            commit,
            path,
            ..
        } = self.location;
        match format!("{start}/{repository}/{commit}/{path}").parse::<Uri>() {
            Ok(address) if matches!(address.scheme_str(), Some("https" | "http")) => Ok(address),
            _ => Err(faulty()),
        }
    }
}
