//! Regenerates `schema/tables/` from a folder of published EXPRESS files:
//! `cargo run -p part21-schema --example tables -- DIR`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use part21_schema::{TABLE_SOURCES, compile};

fn main() -> Result<(), Box<dyn Error>> {
    let published = PathBuf::from(env::args_os().nth(1).ok_or("usage: tables DIR")?);
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for source in TABLE_SOURCES {
        let folder = if source.is_own {
            root.join("express")
        } else {
            published.clone()
        };
        let path = folder.join(source.express);
        let at_path = |error: &dyn Error| format!("{}: {error}", path.display());
        let text = fs::read_to_string(&path).map_err(|error| at_path(&error))?;
        let schemas = compile(&text).map_err(|error| at_path(&error))?;
        fs::write(
            root.join("tables").join(source.table),
            schemas[0].to_table(),
        )?;
        println!("{}: {} entities", source.table, schemas[0].entities().len());
    }
    Ok(())
}
