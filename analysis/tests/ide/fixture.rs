//! Texts with a cursor, and the pieces that they are made of.

use std::sync::Arc;

use part21_analysis::{Config, Snapshot};
use part21_syntax::Span;

pub const PRODUCTS: &str = "#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#10=PRODUCT('P-1','pump',$,(#2));
#11=PRODUCT('P-2','piston',$,(#2));
";

pub const CATEGORIES: &str = "#20=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#11));
#21=PRODUCT_RELATED_PRODUCT_CATEGORY('detail',$,(#11));
#22=PRODUCT_CATEGORY_RELATIONSHIP('',$,#20,#21);
";

pub struct Fixture {
    pub snapshot: Snapshot,
    pub offset: u32,
}

impl Fixture {
    pub fn new(text: &str) -> Fixture {
        Fixture::configured(text, Config::default())
    }

    pub fn configured(text: &str, config: Config) -> Fixture {
        let offset = text.find("$0").unwrap_or(0) as u32;
        Fixture {
            snapshot: Snapshot::of(&text.replacen("$0", "", 1), Arc::new(config)),
            offset,
        }
    }

    pub fn slice(&self, span: Span) -> String {
        self.snapshot.buffer().slice(span).into_owned()
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.snapshot.buffer().len())
    }

    /// The span's line, with brackets around the span.
    pub fn in_line(&self, span: Span) -> String {
        let line = self
            .snapshot
            .buffer()
            .line_span(self.snapshot.buffer().line_of(span.start));
        let [before, after] = [
            Span::new(line.start, span.start),
            Span::new(span.end, line.end),
        ]
        .map(|it| self.slice(it));
        format!("{before}[{}]{after}\n", self.slice(span))
    }
}

pub fn fragment(schema: &str, data: &str) -> String {
    format!("/* part21: schema={schema} */\n{data}")
}

/// Instances after the products of a PDM fragment.
pub fn pdm(data: &str) -> String {
    fragment("pdm", &format!("{PRODUCTS}{data}"))
}

pub fn file(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// Puts the cursor where `marked` has it, in the first place that reads like that.
pub fn mark(text: &str, marked: &str) -> String {
    let plain = marked.replace("$0", "");
    assert!(text.contains(&plain), "no `{plain}`");
    text.replacen(&plain, marked, 1)
}
