//! A schema that is not known, or only near a known one.

use indoc::indoc;

use super::Handler;
use crate::base::code::Code;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::UnknownSchema,
        explanation: indoc! {"
            FILE_SCHEMA names no schema that part21 knows. Syntax, references and category cycles
            are still checked. If the entities fit a built-in schema, the message names it:
            `--schema NAME` checks against that, and a quick fix writes it into the file.
            `part21 schema fetch` downloads AP210 and AP238. Supply any other schema with
            `part21 schema add FILE.exp` or `schema-paths`.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'2;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('SHIP_STRUCTURES_SCHEMA'));
            ENDSEC;
            DATA;
            ENDSEC;
            END-ISO-10303-21;
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::ApproximateSchema,
        explanation: indoc! {"
            The file names a relative of a known schema, an edition of AP242 that is newer than any
            known, or several schemas of which only some are known. It is checked against the
            nearest one: errors against that schema become warnings, each sort is reported once,
            and entities of related schemas pass.
        "},
        example: indoc! {"
            ISO-10303-21;
            HEADER;
            FILE_DESCRIPTION((''),'2;1');
            FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('AUTOMOTIVE_DESIGN_CC2'));
            ENDSEC;
            DATA;
            ENDSEC;
            END-ISO-10303-21;
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];
