//! Wraps instances in what makes them a file.

/// A whole file with a sound header that names `schema`. `data` starts on line 8.
pub fn file(schema: &str, data: &str) -> String {
    file_with_schemas(&[schema], data)
}

/// Like [`file()`], with any number of names in `FILE_SCHEMA`.
pub fn file_with_schemas(schemas: &[&str], data: &str) -> String {
    let quoted: Vec<String> = schemas.iter().map(|name| format!("'{name}'")).collect();
    let schemas = quoted.join(",");

    format!(
        "ISO-10303-21;\n\
         HEADER;\n\
         FILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(({schemas}));\n\
         ENDSEC;\n\
         DATA;\n\
         {data}\n\
         ENDSEC;\n\
         END-ISO-10303-21;\n"
    )
}

/// Bare instances under a directive that names `schema`, such as `pdm`. `data` starts on line 2.
pub fn fragment(schema: &str, data: &str) -> String {
    format!("/* part21: schema={schema} */\n{data}")
}
