//! Regenerates `schema/tables/` from a folder of published EXPRESS files:
//! `cargo run -p part21-schema --example tables -- DIR`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use part21_schema::{Schema, TableSource, compile};

fn main() -> Result<(), Box<dyn Error>> {
    let published = PathBuf::from(env::args_os().nth(1).ok_or("usage: tables DIR")?);
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let own = root.join("express");

    for source in TableSource::all() {
        let folder = if source.is_own { &own } else { &published };
        let path = folder.join(source.express);
        let schema = first_schema(&path).map_err(|error| format!("{}: {error}", path.display()))?;

        fs::write(root.join("tables").join(source.table), schema.to_table())?;
        println!("{}: {} entities", source.table, schema.entities().len());
    }
    Ok(())
}

fn first_schema(path: &Path) -> Result<Schema, Box<dyn Error>> {
    let text = fs::read_to_string(path)?;
    Ok(compile(&text)?.remove(0))
}
