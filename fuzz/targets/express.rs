//! Any text compiles or gives an error on one of its lines, and what compiles can be rendered.

#![no_main]

use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| check(&String::from_utf8_lossy(bytes)));

fn check(text: &str) {
    let names = part21_schema::schema_names(text);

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
