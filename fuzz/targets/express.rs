//! Any text compiles or gives an error on one of its lines, and what compiles can be rendered.
//! The same holds when its schemas are linked as modules.

#![no_main]

use std::path::Path;

use libfuzzer_sys::fuzz_target;
use part21_schema::Module;

fuzz_target!(|bytes: &[u8]| check(&String::from_utf8_lossy(bytes)));

fn check(text: &str) {
    let names = part21_schema::schema_names(text);
    link(text);

    match part21_schema::compile(text) {
        Ok(schemas) => {
            for schema in schemas {
                let name = schema.name().to_owned();
                assert!(names.contains(&name), "{name} is not among {names:?}");
                schema.render();
            }
        }
        Err(error) => {
            let max_line = text.matches(['\n', '\r']).count() as u32 + 1;
            assert!((1..=max_line).contains(&error.line), "{error}");
        }
    }
}

fn link(text: &str) {
    let mut modules = Vec::new();
    for outline in part21_schema::outlines(text) {
        modules.push(Module {
            path: Path::new("a.exp"),
            line: outline.line,
            text: &text[outline.range],
        });
    }

    if let Some((&main, needed)) = modules.split_last()
        && let Err(failure) = part21_schema::link(main, needed)
    {
        let max_line = text.matches(['\n', '\r']).count() as u32 + 1;
        assert!((1..=max_line).contains(&failure.error.line), "{failure}");
    }
}
