//! A Markdown table that is filled column by column.

/// A heading, and the cells under it by the labels of their rows.
pub struct Column {
    heading: String,
    cells: Vec<(&'static str, String)>,
}

impl Column {
    /// A column with no cells yet.
    pub fn new(heading: String) -> Column {
        let cells = Vec::new();
        Column { heading, cells }
    }

    /// Adds a cell at the bottom.
    pub fn add(&mut self, label: &'static str, cell: String) {
        self.cells.push((label, cell));
    }

    /// Empty if this column has no such row.
    fn cell(&self, label: &str) -> &str {
        match self.cells.iter().find(|(own, _)| *own == label) {
            Some((_, cell)) => cell,
            None => "",
        }
    }
}

/// The column with the most cells decides what rows there are.
pub fn print(title: &str, columns: &[Column]) {
    println!();
    let Some(longest) = columns.iter().max_by_key(|column| column.cells.len()) else {
        return;
    };

    let headings: Vec<&str> = columns.iter().map(|column| &*column.heading).collect();
    println!("| {title} | {} |", headings.join(" | "));
    println!("|---|{}", "---:|".repeat(columns.len()));

    for (label, _) in &longest.cells {
        let cells: Vec<&str> = columns.iter().map(|column| column.cell(label)).collect();
        println!("| {label} | {} |", cells.join(" | "));
    }
}
