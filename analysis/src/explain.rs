//! What each code means, with an example. `part21 explain` and the manual's page both come from here.

use std::fmt::Write;

use crate::base::code::Code;

const SOURCE: &str = include_str!("explanations.md");

pub struct Explanation {
    pub text: &'static str,
    /// Part 21 text that gives the code.
    pub example: &'static str,
    /// The EXPRESS schema that the example needs, if it is no built-in one.
    pub schema: Option<&'static str>,
}

fn fenced(section: &'static str, language: &str) -> Option<&'static str> {
    section
        .split_once(&format!("```{language}\n"))?
        .1
        .split_once("```")
        .map(|(code, _)| code)
}

pub fn explanation(code: Code) -> Explanation {
    let section = SOURCE
        .split("## ")
        .find_map(|section| section.strip_prefix(code.name())?.strip_prefix('\n'))
        .unwrap_or("");
    let text = section.split("```").next().unwrap_or("").trim();
    Explanation {
        text,
        example: fenced(section, "step").unwrap_or(""),
        schema: fenced(section, "express"),
    }
}

/// The manual's page on diagnostics.
pub fn manual_page() -> String {
    let mut page = String::from(
        "# Diagnostics\n\n\
         <!-- Generated from analysis/src/explanations.md: UPDATE_EXPECT=1 cargo test -p part21-analysis explain -->\n\n\
         An error means that a conforming reader may refuse or misread the file. A warning is a breach that readers\n\
         commonly tolerate. Info and hint are advice. `part21 explain CODE` prints any entry below, and\n\
         [settings](settings.md) change a code's severity.\n",
    );
    for codes in Code::ALL.chunk_by(|a, b| a.family() == b.family()) {
        let _ = write!(page, "\n## {:?}\n", codes[0].family());
        for &code in codes {
            let Explanation {
                text,
                example,
                schema,
            } = explanation(code);
            let schema = schema.map_or(String::new(), |schema| {
                format!("```express\n{schema}```\n\n")
            });
            let _ = write!(
                page,
                "\n### {code}\n\n*{}.* {text}\n\n{schema}```step\n{example}```\n",
                code.severity()
            );
        }
    }
    page
}
