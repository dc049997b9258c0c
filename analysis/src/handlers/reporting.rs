//! Directives, and the limit on findings.

use indoc::indoc;

use super::Handler;
use crate::base::code::Code;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::UnmetExpectation,
        explanation: indoc! {"
            `/* part21: expect(code) */` says that the next statement is broken on purpose, and it
            no longer is.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            /* part21: expect(aggregate-size) */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::InvalidDirective,
        explanation: indoc! {"
            A `/* part21: ... */` comment is not `schema=NAME`, `allow(...)`, `allow-file(...)` or
            `expect(...)`, or names an unknown code.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            /* part21: allow(agregate-size) */
            #1=CARTESIAN_POINT('',(0.,0.,0.));
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::TooManyFindings,
        explanation: indoc! {"
            At most 500 findings of a file are shown in the editor, and 1,000 on the command line,
            the gravest first. This one counts the rest, but for repeats that a shown finding counts
            already. `part21 check --verbose` prints all. The example gives it with
            `--verbose --max-findings 1`.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=VERTEX_POINT('',#40);
            #2=VERTEX_POINT('',#41);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
];
