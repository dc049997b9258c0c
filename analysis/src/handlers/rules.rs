//! The rules of an EXPRESS schema.

use indoc::indoc;

use super::Handler;
use crate::base::code::Code;

pub(super) const HANDLERS: &[Handler] = &[
    Handler {
        code: Code::WhereRule,
        explanation: indoc! {"
            A WHERE clause of the instance's entity, or of a value's type, is FALSE. These are
            evaluated only when you supply the schema's `.exp` file: see [schemas](schemas.md).
        "},
        example: indoc! {"
            /* part21: schema=shop */
            #1=BOLT(-4.);
        "},
        schema: Some(indoc! {"
            SCHEMA shop;
            ENTITY bolt;
              size : REAL;
            WHERE
              positive : size > 0.0;
            END_ENTITY;
            END_SCHEMA;
        "}),
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::UniqueRule,
        explanation: indoc! {"
            Two instances have the same values for attributes that the entity declares UNIQUE.
        "},
        example: indoc! {"
            /* part21: schema=ap242 */
            #1=APPLICATION_CONTEXT('');
            #2=PRODUCT_CONTEXT('',#1,'mechanical');
            #3=PRODUCT('p1','pin','',(#2));
            #4=PRODUCT_DEFINITION_FORMATION('A',$,#3);
            #5=PRODUCT_DEFINITION_FORMATION('A',$,#3);
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::InverseRule,
        explanation: indoc! {"
            An INVERSE attribute bounds how many instances may refer to this one, and it has too few
            or too many.
        "},
        example: indoc! {"
            /* part21: schema=ap214 */
            #1=APPLICATION_CONTEXT('unused');
        "},
        schema: None,
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::GlobalRule,
        explanation: indoc! {"
            A RULE of the schema, which speaks of the whole population, is FALSE. Where it picks out
            instances, it is reported on each. It needs the schema's `.exp` file.
        "},
        example: indoc! {"
            /* part21: schema=shop */
            #1=BOLT(40.);
        "},
        schema: Some(indoc! {"
            SCHEMA shop;
            ENTITY bolt;
              size : REAL;
            END_ENTITY;
            RULE small_bolts FOR (bolt);
            WHERE
              wr1 : SIZEOF(QUERY(b <* bolt | b.size > 30.0)) = 0;
            END_RULE;
            END_SCHEMA;
        "}),
        fix: None,
        table_row: None,
    },
    Handler {
        code: Code::RuleSkipped,
        explanation: indoc! {"
            A rule ran out of its budget of steps, depth or memory, or could not be evaluated. It
            has neither passed nor failed.
        "},
        example: indoc! {"
            /* part21: schema=shop */
            #1=BOLT(4.);
        "},
        schema: Some(indoc! {"
            SCHEMA shop;
            ENTITY bolt;
              size : REAL;
            WHERE
              wr1 : endless(size);
            END_ENTITY;
            FUNCTION endless(x : REAL) : BOOLEAN;
              RETURN (endless(x + 1.0));
            END_FUNCTION;
            END_SCHEMA;
        "}),
        fix: None,
        table_row: None,
    },
];
