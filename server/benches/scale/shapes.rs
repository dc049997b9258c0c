//! Files of odd shapes, each at two sizes, to show that time grows with size and no faster.

use std::path::Path;

use part21_syntax::Span;

use crate::client::Client;
use crate::measure::{medians, millis};
use crate::{Result, check};

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (10..count + 10)
        .map(item)
        .collect::<Vec<_>>()
        .join(separator)
}

const CONTEXT: &str = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');";

fn one_line(count: usize) -> String {
    joined(count, "", |id| {
        format!("#{id}=CARTESIAN_POINT('',(0.,1.,{id}.));")
    })
}

fn long_list(count: usize) -> String {
    format!(
        "#1=CARTESIAN_POINT('',(0.));\n#2=POLYLINE('',({}));",
        joined(count, ",", |_| "#1".to_owned())
    )
}

fn wide_category(count: usize) -> String {
    let products = joined(count, "\n", |id| {
        format!("#{id}=PRODUCT('{id}','',$,(#2));")
    });
    format!(
        "{CONTEXT}\n{products}\n#3=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({}));",
        joined(count, ",", |id| format!("#{id}"))
    )
}

fn category_chain(count: usize) -> String {
    let link = |id: usize| {
        format!(
            "#{id}=PRODUCT_CATEGORY('c{id}',$);#{}=PRODUCT_CATEGORY_RELATIONSHIP('',$,#{},#{id});",
            id + count,
            id - 1
        )
    };
    format!(
        "#9=PRODUCT_CATEGORY('part',$);\n{}",
        joined(count, "\n", link)
    )
}

fn errors(count: usize) -> String {
    joined(count, "\n", |id| {
        format!("#{id}=VERTEX_POINT('',#{});", id + count)
    })
}

type Shape = (&'static str, &'static str, usize, fn(usize) -> String);

const SHAPES: [Shape; 5] = [
    (
        "1,000,000 instances on one line",
        "AUTOMOTIVE_DESIGN",
        1_000_000,
        one_line,
    ),
    (
        "A list of 1,000,000 elements",
        "AUTOMOTIVE_DESIGN",
        1_000_000,
        long_list,
    ),
    (
        "A category with 100,000 products",
        "PDM_SCHEMA",
        100_000,
        wide_category,
    ),
    (
        "A chain of 100,000 categories",
        "PDM_SCHEMA",
        100_000,
        category_chain,
    ),
    ("100,000 errors", "AUTOMOTIVE_DESIGN", 100_000, errors),
];

pub fn measure(folder: &Path) -> Result<()> {
    println!(
        "\n| Shape | `check` at a tenth | `check` | `didOpen` | A keystroke in the middle |\n|---|---:|---:|---:|---:|"
    );
    let file = folder.join("shape.stp");
    for (title, schema, count, data) in SHAPES {
        let header = format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('{schema}'));ENDSEC;"
        );
        let text = |count| format!("{header}DATA;{}ENDSEC;END-ISO-10303-21;", data(count));
        let mut times = Vec::new();
        for count in [count / 10, count] {
            std::fs::write(&file, text(count))?;
            times.extend(
                medians(3, vec![check(folder, &file, None)])?
                    .iter()
                    .map(|run| run.time),
            );
        }
        let text = text(count);
        let (mut client, open) = Client::open(folder, &file, &text, None)?;
        let middle = Span::empty(text[..text.len() / 2].rfind(',').unwrap_or(0) as u32);
        times.extend([open, client.edit_and_undo(middle, " ")?[1]]);
        println!(
            "| {title} | {} |",
            times
                .into_iter()
                .map(millis)
                .collect::<Vec<_>>()
                .join(" | ")
        );
    }
    Ok(())
}
