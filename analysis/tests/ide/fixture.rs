//! An analysed text with a cursor, and instances that many tests use.

use std::sync::Arc;

use part21_analysis::{Config, Snapshot};
use part21_syntax::Span;
use part21_test_support::{Fixture, fragment, show_span};

pub const PRODUCTS: &str = "#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#10=PRODUCT('P-1','pump',$,(#2));
#11=PRODUCT('P-2','piston',$,(#2));
";

pub const CATEGORIES: &str = "#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#11));
#21=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#11));
#22=PRODUCT_CATEGORY_RELATIONSHIP('',$,#20,#21);
";

/// A text as an editor has it open.
pub struct Opened {
    pub snapshot: Snapshot,
    /// Where `$0` was, or else the start.
    pub offset: u32,
}

impl Opened {
    pub fn new(marked: &str) -> Opened {
        Opened::configured(marked, Config::default())
    }

    pub fn configured(marked: &str, config: Config) -> Opened {
        let fixture = Fixture::parse(marked);

        Opened {
            snapshot: Snapshot::of(&fixture.text, Arc::new(config)),
            offset: fixture.cursor.unwrap_or(0),
        }
    }

    pub fn slice(&self, span: Span) -> String {
        self.snapshot.buffer().slice(span).into_owned()
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.snapshot.buffer().len())
    }

    /// The span's line, with marks around the span.
    pub fn in_line(&self, span: Span) -> String {
        show_span(&self.slice(self.whole()), span) + "\n"
    }
}

/// Instances after the products of a PDM fragment.
pub fn pdm(data: &str) -> String {
    fragment("pdm", &format!("{PRODUCTS}{data}"))
}
