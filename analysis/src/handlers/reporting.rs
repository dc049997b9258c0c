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
            A file's findings are capped at 500 in the editor and 1,000 on the command line, the
            gravest first, and this one counts the rest. `part21 check --max-findings 0` prints all.
            The example gives it with `--max-findings 1`.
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
