//! Messages that depend on the section that a finding is in.

use std::cell::LazyCell;

use part21_syntax::{ErrorKind, Marker};

use crate::base::finding::{Finding, Repair};
use crate::db::Db;
use crate::db::landmarks::landmarks;
use crate::facts::notes::Item;

/// The parser knows no sections, so it takes any statement that it cannot read for an instance.
/// This says what belongs in the section where the statement is.
pub(super) fn reword_unknown_statements(db: &Db, findings: &mut [Finding]) {
    let markers = LazyCell::new(|| {
        let mut markers = landmarks(db);
        markers.retain(|landmark| matches!(landmark.item, Item::Marker(_)));
        markers
    });

    for finding in findings {
        let Repair::Syntax(ErrorKind::Expected(instance)) = finding.repair else {
            continue;
        };
        if !instance.starts_with("an instance such as") {
            continue;
        }

        let before = markers.partition_point(|marker| marker.span.start < finding.span.start);
        let expected = match markers[..before].last().map(|marker| marker.item) {
            Some(Item::Marker(Marker::Start)) => "`HEADER;`",
            Some(Item::Marker(Marker::Header)) => {
                "a header line such as FILE_NAME(...); or `ENDSEC;`"
            }
            Some(Item::Marker(Marker::Anchor)) => "an anchor such as <name>=#1; or `ENDSEC;`",
            Some(Item::Marker(Marker::Reference)) => {
                "a reference such as #1=<other.stp#name>; or `ENDSEC;`"
            }
            Some(Item::Marker(Marker::EndSection)) => {
                "a keyword such as `DATA;` or `END-ISO-10303-21;`"
            }
            Some(Item::Marker(Marker::End)) => "the end of the file",
            _ => continue,
        };
        finding.message = finding.message.replacen(instance, expected, 1);
    }
}
