//! Files of odd shapes, each at two sizes, to show that time grows with size and no faster.

use std::fs;
use std::path::Path;
use std::time::Duration;

use part21_syntax::Span;

use crate::editing::{keystrokes, open_repeatedly};
use crate::measure::{medians, p95};
use crate::table::{Column, Figure, Target};
use crate::targets::Targets;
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
    /// Whether every kind of keystroke is timed against a target, or only a space.
    has_target: bool,
}

const SHAPES: [Shape; 6] = [
    Shape {
        title: "1,000,000 instances on one line",
        schema: "AUTOMOTIVE_DESIGN",
        count: 1_000_000,
        instances: one_line,
        has_target: false,
    },
    Shape {
        title: "A list of 1,000,000 elements",
        schema: "AUTOMOTIVE_DESIGN",
        count: 1_000_000,
        instances: long_list,
        has_target: false,
    },
    Shape {
        title: "A category with 100,000 products",
        schema: "PDM_SCHEMA",
        count: 100_000,
        instances: wide_category,
        has_target: false,
    },
    Shape {
        title: "A chain of 100,000 categories",
        schema: "PDM_SCHEMA",
        count: 100_000,
        instances: category_chain,
        has_target: true,
    },
    Shape {
        title: "100,000 assembly usages",
        schema: "PDM_SCHEMA",
        count: 100_000,
        instances: usages,
        has_target: true,
    },
    Shape {
        title: "100,000 errors",
        schema: "AUTOMOTIVE_DESIGN",
        count: 100_000,
        instances: undefined_references,
        has_target: false,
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

/// A column for each shape.
pub fn measure(scratch: &Path) -> Result<Vec<Column>> {
    SHAPES.iter().map(|shape| column(shape, scratch)).collect()
}

fn column(shape: &Shape, scratch: &Path) -> Result<Column> {
    let mut column = Column::new(shape.title);
    let file = scratch.join(format!("{}.stp", shape.title));

    let check_tenth = time_check(scratch, &file, &shape.text(shape.count / 10))?;
    let text = shape.text(shape.count);
    let check = time_check(scratch, &file, &text)?;
    let growth = Figure::time(check, check_tenth);
    column.add("`check` against a tenth", Target::AtMost(11.0), growth);

    let (mut client, open_time) = open_repeatedly(scratch, &file, &text)?;
    column.add_time("Opening", open_time);
    client.wait_for_all_checks()?;

    let middle_comma = text[..text.len() / 2].rfind(',').unwrap_or(0);
    let [_, space] = client.edit_and_undo(Span::empty(middle_comma as u32), " ")?;
    column.add_time("A space in the middle", space);

    if shape.has_target {
        let kinds = keystrokes(&mut client, &Targets::of(&text))?;
        let times = kinds.into_iter().filter_map(p95);
        let figures = times.map(|time| Figure::time(time, open_time)).collect();
        let label = "Keystroke, p95 against opening";
        column.add_highest(label, Target::AtMostShare(0.05), figures);
    }
    Ok(column)
}

fn time_check(scratch: &Path, file: &Path, text: &str) -> Result<Duration> {
    fs::write(file, text)?;

    let [run] = medians(ROUNDS, [programs::check(scratch, file)])?;
    Ok(run.time)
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

/// An assembly that has one part so many times.
fn usages(count: usize) -> String {
    let products = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\
        #3=PRODUCT_DEFINITION_CONTEXT('',#1,'');\
        #4=PRODUCT('frame','',$,(#2));#5=PRODUCT_DEFINITION_FORMATION('',$,#4);\
        #6=PRODUCT_DEFINITION('',$,#5,#3);\
        #7=PRODUCT('rivet','',$,(#2));#8=PRODUCT_DEFINITION_FORMATION('',$,#7);\
        #9=PRODUCT_DEFINITION('',$,#8,#3);";
    let usages = repeated(count, "\n", |id| {
        format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','',$,#6,#9,$);")
    });

    let last = FIRST_REPEATED_ID + count;
    format!("{products}\n{usages}\n#{last}=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4,#7));")
}

fn undefined_references(count: usize) -> String {
    repeated(count, "\n", |id| {
        format!("#{id}=VERTEX_POINT('',#{});", id + count)
    })
}
