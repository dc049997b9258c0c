//! Any text compiles or gives an error on one of its lines, and what compiles can be rendered.

#![no_main]

use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let names = part21_schema::schema_names(&text);
    match part21_schema::compile(&text) {
        Ok(schemas) => {
            for schema in schemas {
                assert!(
                    names.iter().any(|name| name == schema.name()),
                    "{} is not among {names:?}",
                    schema.name()
                );
                schema.render();
            }
        }
        Err(error) => {
            assert!((1..=text.matches(['\n', '\r']).count() + 1).contains(&(error.line as usize)))
        }
    }
});
