//! A Markdown table that is filled column by column, with a target for each row.

use std::fmt;
use std::time::Duration;

use crate::measure::{MEGABYTE, millis};

/// What a row's ratios should be.
#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// The same, shown in percent.
    AtMostShare(f64),
    /// The row only informs.
    None,
}

/// A ratio, and in brackets what was measured.
pub struct Figure {
    ratio: Option<f64>,
    detail: String,
}

/// A heading, and the cells under it.
pub struct Column {
    heading: String,
    cells: Vec<Cell>,
}

struct Cell {
    label: String,
    target: Target,
    figure: Figure,
}

impl Target {
    fn is_met_by(self, ratio: f64) -> bool {
        match self {
            Target::AtLeast(limit) => ratio >= limit,
            Target::AtMost(limit) | Target::AtMostShare(limit) => ratio <= limit,
            Target::None => true,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::AtLeast(limit) => write!(f, "≥ {limit} ×"),
            Target::AtMost(limit) => write!(f, "≤ {limit} ×"),
            Target::AtMostShare(limit) => write!(f, "≤ {:.0}%", limit * 100.0),
            Target::None => Ok(()),
        }
    }
}

impl Figure {
    pub fn new(ratio: f64, detail: impl Into<String>) -> Figure {
        Figure {
            ratio: Some(ratio),
            detail: detail.into(),
        }
    }

    pub fn time(time: Duration, against: Duration) -> Figure {
        Figure::new(time.div_duration_f64(against), millis(time))
    }

    /// Both are in bytes.
    pub fn memory(used: u64, against: u64) -> Figure {
        let detail = format!("{:.0} MB", used as f64 / MEGABYTE);
        Figure::new(used as f64 / against as f64, detail)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Figure { ratio, detail } = &self.figure;
        let Some(ratio) = *ratio else {
            return f.write_str(detail);
        };

        match self.target {
            Target::AtMostShare(_) => write!(f, "{:.1}% ({detail})", ratio * 100.0)?,
            _ if ratio < 1.0 => write!(f, "{ratio:.2} × ({detail})")?,
            _ => write!(f, "{ratio:.1} × ({detail})")?,
        }
        if !self.target.is_met_by(ratio) {
            f.write_str(" **missed**")?;
        }
        Ok(())
    }
}

impl Column {
    /// A column with no cells yet.
    pub fn new(heading: &str) -> Column {
        Column {
            heading: heading.to_owned(),
            cells: Vec::new(),
        }
    }

    /// Adds a cell at the bottom.
    pub fn add(&mut self, label: impl Into<String>, target: Target, figure: Figure) {
        self.cells.push(Cell {
            label: label.into(),
            target,
            figure,
        });
    }

    /// Adds the figure with the highest ratio, if there is any.
    pub fn add_highest(&mut self, label: impl Into<String>, target: Target, figures: Vec<Figure>) {
        let ratio = |figure: &Figure| figure.ratio.unwrap_or(0.0);
        let highest = figures
            .into_iter()
            .max_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        if let Some(figure) = highest {
            self.add(label, target, figure);
        }
    }

    /// Adds a time that is compared with nothing.
    pub fn add_time(&mut self, label: &str, time: Duration) {
        let figure = Figure {
            ratio: None,
            detail: millis(time),
        };
        self.add(label, Target::None, figure);
    }

    /// Empty if this column has no such row.
    fn cell(&self, label: &str) -> String {
        let cell = self.cells.iter().find(|cell| cell.label == label);
        cell.map(Cell::to_string).unwrap_or_default()
    }
}

/// The rows come in the order in which the columns first have them.
pub fn print(title: &str, columns: &[Column]) {
    let mut rows: Vec<&Cell> = Vec::new();
    for cell in columns.iter().flat_map(|column| &column.cells) {
        if rows.iter().all(|row| row.label != cell.label) {
            rows.push(cell);
        }
    }
    if rows.is_empty() {
        return;
    }

    let headings: Vec<&str> = columns.iter().map(|column| &*column.heading).collect();
    println!("\n| {title} | Target | {} |", headings.join(" | "));
    println!("|---|---|{}", "---:|".repeat(columns.len()));

    for Cell { label, target, .. } in rows {
        let cells: Vec<String> = columns.iter().map(|column| column.cell(label)).collect();
        println!("| {label} | {target} | {} |", cells.join(" | "));
    }
}
