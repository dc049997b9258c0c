//! A real file at the size that is measured.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::measure::MEGABYTE;
use crate::scaling::{self, Export};
use crate::{Result, programs};

#[derive(Clone)]
pub struct Sample {
    pub name: String,
    pub file: PathBuf,
    /// The same with other ids, and with one number changed.
    pub exported_again: PathBuf,
    pub schema: PathBuf,
    /// The product or IFC element to extract, as `#12`.
    pub item: String,
    /// Of `file`, in bytes.
    pub size: u64,
    original: PathBuf,
}

impl Sample {
    pub fn write(original: &Path, schema: &Path, megabytes: f64, scratch: &Path) -> Result<Sample> {
        let name = original.file_name().ok_or("not a file")?.display();
        let source = read_bytewise(original)?;
        let size = (megabytes * MEGABYTE) as usize;

        let file = scratch.join(format!("{megabytes:.0}-{name}"));
        write_bytewise(&file, &scaling::scale(&source, size, Export::First)?)?;

        let exported_again = scratch.join(format!("{megabytes:.0}-again-{name}"));
        let text = scaling::scale(&source, size, Export::Second)?;
        write_bytewise(&exported_again, &text)?;

        Ok(Sample {
            name: name.to_string(),
            size: file.metadata()?.len(),
            file,
            exported_again,
            schema: schema.to_owned(),
            item: scaling::first_item(&source)?.to_string(),
            original: original.to_owned(),
        })
    }

    pub fn resized(&self, factor: f64, scratch: &Path) -> Result<Sample> {
        let megabytes = self.size as f64 * factor / MEGABYTE;
        Sample::write(&self.original, &self.schema, megabytes, scratch)
    }

    /// `fmt --check` stops at the first line that would change, so only this makes it read all.
    pub fn formatted(&self, scratch: &Path) -> Result<Sample> {
        let file = scratch.join(format!("formatted-{}", self.name));
        fs::copy(&self.file, &file)?;
        if !programs::part21(scratch)
            .arg("fmt")
            .arg(&file)
            .status()?
            .success()
        {
            return Err(format!("{} cannot be formatted", self.name).into());
        }

        Ok(Sample {
            size: file.metadata()?.len(),
            file,
            ..self.clone()
        })
    }

    /// As an editor has it that takes the file for UTF-8.
    pub fn text(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&fs::read(&self.file)?).into_owned())
    }
}

/// With a character for each byte, so that text in a code page is written back as it was.
fn read_bytewise(path: &Path) -> Result<String> {
    Ok(encoding_rs::mem::decode_latin1(&fs::read(path)?).into_owned())
}

fn write_bytewise(path: &Path, text: &str) -> Result<()> {
    fs::write(path, encoding_rs::mem::encode_latin1_lossy(text))?;

    // Writing it to disk in the background would slow the first runs.
    Ok(File::open(path)?.sync_all()?)
}
