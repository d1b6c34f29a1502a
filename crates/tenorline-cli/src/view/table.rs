use super::{printable, wrap};

#[derive(Debug)]
pub(crate) struct Table {
    pub(super) title: String,
    /// A heading may have a second line, after a line break.
    pub(super) headings: Vec<String>,
    /// How many columns, from the left, hold words and not numbers.
    pub(super) labels: usize,
    pub(super) rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(
        title: impl Into<String>,
        headings: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            title: title.into(),
            headings: headings.into_iter().map(Into::into).collect(),
            labels: 1,
            rows: Vec::new(),
        }
    }

    pub(crate) fn labels(self, labels: usize) -> Self {
        Self { labels, ..self }
    }

    /// Adds a row: its first cell, and the rest.
    pub(crate) fn row(&mut self, label: impl ToString, cells: impl IntoIterator<Item = String>) {
        self.rows.push([label.to_string()].into_iter().chain(cells).collect());
    }

    pub(super) fn text(&self) -> String {
        let split = |heading: &str| {
            heading.split_once('\n').map_or((String::new(), heading.into()), |(top, bottom)| {
                (top.into(), bottom.into())
            })
        };
        let (top, bottom): (Vec<String>, Vec<String>) =
            self.headings.iter().map(|heading| split(heading)).unzip();
        let rows: Vec<&Vec<String>> = [&top, &bottom]
            .into_iter()
            .filter(|row| row.iter().any(|cell| !cell.is_empty()))
            .chain(&self.rows)
            .collect();
        let width = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.headings.len()).map(width).collect();
        let line = |row: &&Vec<String>| {
            let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
                if column < self.labels {
                    format!("{cell:width$}")
                } else {
                    format!("{cell:>width$}")
                }
            };
            printable(
                row.iter()
                    .zip(&widths)
                    .enumerate()
                    .map(pad)
                    .collect::<Vec<_>>()
                    .join("  ")
                    .trim_end(),
            ) + "\n"
        };
        wrap(&self.title) + &rows.iter().map(line).collect::<String>()
    }
}
