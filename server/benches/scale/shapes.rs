//! Files of odd shapes, each at two sizes, to show that time grows with size and no faster.

use std::fs;
use std::path::Path;
use std::time::Duration;

use part21_syntax::Span;

use crate::client::Client;
use crate::measure::{medians, millis};
use crate::{Result, programs};

const ROUNDS: usize = 3;

/// The lower ids are for the instances that a shape has only once.
const FIRST_REPEATED_ID: usize = 10;

struct Shape {
    title: &'static str,
    schema: &'static str,
    count: usize,
    /// Makes the DATA section's content, with so many of what the shape repeats.
    instances: fn(usize) -> String,
}

const SHAPES: [Shape; 5] = [
    Shape {
        title: "1,000,000 instances on one line",
        schema: "AUTOMOTIVE_DESIGN",
        count: 1_000_000,
        instances: one_line,
    },
    Shape {
        title: "A list of 1,000,000 elements",
        schema: "AUTOMOTIVE_DESIGN",
        count: 1_000_000,
        instances: long_list,
    },
    Shape {
        title: "A category with 100,000 products",
        schema: "PDM_SCHEMA",
        count: 100_000,
        instances: wide_category,
    },
    Shape {
        title: "A chain of 100,000 categories",
        schema: "PDM_SCHEMA",
        count: 100_000,
        instances: category_chain,
    },
    Shape {
        title: "100,000 errors",
        schema: "AUTOMOTIVE_DESIGN",
        count: 100_000,
        instances: undefined_references,
    },
];

impl Shape {
    fn text(&self, count: usize) -> String {
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');\
             FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('{}'));ENDSEC;\
             DATA;{}ENDSEC;END-ISO-10303-21;",
            self.schema,
            (self.instances)(count)
        )
    }
}

/// Prints a table with a row for each shape.
pub fn measure(scratch: &Path) -> Result<()> {
    println!();
    println!("| Shape | `check` at a tenth | `check` | `didOpen` | A keystroke in the middle |");
    println!("|---|---:|---:|---:|---:|");

    let file = scratch.join("shape.stp");
    for shape in SHAPES {
        let check_tenth = time_check(scratch, &file, &shape.text(shape.count / 10))?;
        let text = shape.text(shape.count);
        let check = time_check(scratch, &file, &text)?;

        let (mut client, open) = Client::open(scratch, &file, &text, None)?;
        let middle_comma = text[..text.len() / 2].rfind(',').unwrap_or(0);
        let [_, keystroke] = client.edit_and_undo(Span::empty(middle_comma as u32), " ")?;

        let cells = [check_tenth, check, open, keystroke].map(millis);
        println!("| {} | {} |", shape.title, cells.join(" | "));
    }
    Ok(())
}

fn time_check(scratch: &Path, file: &Path, text: &str) -> Result<Duration> {
    fs::write(file, text)?;

    let runs = medians(ROUNDS, vec![programs::check(scratch, file, None)])?;
    Ok(runs[0].time)
}

/// Joins `count` items, each made from an id of its own.
fn repeated(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    let ids = FIRST_REPEATED_ID..FIRST_REPEATED_ID + count;
    let items: Vec<String> = ids.map(item).collect();
    items.join(separator)
}

fn one_line(count: usize) -> String {
    repeated(count, "", |id| {
        format!("#{id}=CARTESIAN_POINT('',(0.,1.,{id}.));")
    })
}

fn long_list(count: usize) -> String {
    let points = repeated(count, ",", |_| "#1".to_owned());
    format!("#1=CARTESIAN_POINT('',(0.));\n#2=POLYLINE('',({points}));")
}

fn wide_category(count: usize) -> String {
    let context = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');";
    let products = repeated(count, "\n", |id| {
        format!("#{id}=PRODUCT('{id}','',$,(#2));")
    });
    let members = repeated(count, ",", |id| format!("#{id}"));

    format!("{context}\n{products}\n#3=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({members}));")
}

fn category_chain(count: usize) -> String {
    let chain = repeated(count, "\n", |id| {
        let parent = id - 1;
        let relationship = id + count;
        format!(
            "#{id}=PRODUCT_CATEGORY('c{id}',$);\
             #{relationship}=PRODUCT_CATEGORY_RELATIONSHIP('',$,#{parent},#{id});"
        )
    });

    let root = FIRST_REPEATED_ID - 1;
    format!("#{root}=PRODUCT_CATEGORY('part',$);\n{chain}")
}

fn undefined_references(count: usize) -> String {
    repeated(count, "\n", |id| {
        format!("#{id}=VERTEX_POINT('',#{});", id + count)
    })
}
