use super::{WIDTH, printable, wrap};

/// The fewest characters that a label is cut to.
const SHORTEST_LABEL: usize = 13;

#[derive(Debug)]
pub(crate) struct Table {
    pub(super) title: String,
    /// A heading may have a second line, after a line break.
    pub(super) headings: Vec<String>,
    /// How many columns, from the left, hold words and not numbers.
    pub(super) labels: usize,
    pub(super) rows: Vec<Vec<String>>,
    /// Whether the first column is cut, where the text would otherwise be too wide.
    is_fitted: bool,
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
            is_fitted: false,
        }
    }

    pub(crate) fn labels(self, labels: usize) -> Self {
        Self { labels, ..self }
    }

    /// For a table whose first column holds the user's own names.
    pub(crate) fn fitted(self) -> Self {
        Self { is_fitted: true, ..self }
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
        let mut widths: Vec<usize> = (0..self.headings.len()).map(width).collect();
        if self.is_fitted {
            let others: usize = widths[1..].iter().map(|width| width + 2).sum();
            widths[0] = widths[0].min(WIDTH.saturating_sub(others).max(SHORTEST_LABEL));
        }
        let line = |row: &&Vec<String>| {
            let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
                if column < self.labels {
                    format!("{:width$}", cut(cell, width))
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

fn cut(text: &str, width: usize) -> String {
    if text.chars().count() <= width {
        return text.into();
    }
    text.chars().take(width - 1).chain(['…']).collect()
}
