//! Line and bar charts, as SVG.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// The palette of Okabe and Ito, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
    RGBColor(150, 150, 150),
];
const LIMIT_COLOUR: RGBColor = RGBColor(30, 30, 30);
const SIZE: (u32, u32) = (480, 290);
const FONT: (&str, u32) = ("sans-serif", 17);
/// The width of a character, and the height of a line of the legend.
const CHARACTER: i32 = 8;
const LINE: i32 = 19;
/// A longer line is thinned to about this many points.
const MAX_POINTS: usize = 1200;
/// A tick below this, such as a year, is written in full.
const LEAST_SHORTENED: f64 = 1e4;

type Drawn<T> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Line,
    Dots,
    Bars,
    /// A dashed line across the chart, at the height of its one point.
    Limit,
}

#[derive(Debug)]
struct Series {
    name: String,
    mark: Mark,
    points: Vec<(f64, f64)>,
}

#[derive(Debug)]
pub(crate) struct Chart {
    title: String,
    axes: [String; 2],
    /// The names under the bars.
    categories: Vec<String>,
    series: Vec<Series>,
}

impl Chart {
    pub(crate) fn new(
        title: impl Into<String>,
        x_axis: impl Into<String>,
        y_axis: impl Into<String>,
    ) -> Self {
        Self {
            title: title.into(),
            axes: [x_axis.into(), y_axis.into()],
            categories: Vec::new(),
            series: Vec::new(),
        }
    }

    pub(crate) fn line(
        self,
        name: impl ToString,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        if points.len() <= MAX_POINTS {
            return self.with(
                name,
                if points.len() == 1 { Mark::Dots } else { Mark::Line },
                points,
            );
        }
        // Each stretch keeps its lowest and its highest point, so that no spike is lost.
        let extremes = |stretch: &[(f64, f64)]| {
            let (low, high) = stretch.iter().fold((stretch[0], stretch[0]), |(low, high), &at| {
                (if at.1 < low.1 { at } else { low }, if at.1 > high.1 { at } else { high })
            });
            if low.0 < high.0 { [low, high] } else { [high, low] }
        };
        self.with(
            name,
            Mark::Line,
            points.chunks(2 * points.len() / MAX_POINTS).flat_map(extremes).collect(),
        )
    }

    pub(crate) fn dots(
        self,
        name: impl ToString,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with(name, Mark::Dots, points.into_iter().collect())
    }

    /// A level that the bars are to be compared with.
    pub(crate) fn limit(self, name: impl ToString, level: f64) -> Self {
        self.with(name, Mark::Limit, vec![(0.0, level)])
    }

    /// Puts categories in this order, before any bars come.
    pub(crate) fn categories(mut self, names: impl IntoIterator<Item = String>) -> Self {
        for name in names {
            if !self.categories.contains(&name) {
                self.categories.push(name);
            }
        }
        self
    }

    /// One bar for each category. Further calls put their bars beside these, and any lines
    /// come after all bars.
    pub(crate) fn bars(
        mut self,
        name: impl ToString,
        bars: impl IntoIterator<Item = (impl ToString, f64)>,
    ) -> Self {
        let mut position = |category: String| {
            self.categories.iter().position(|known| *known == category).unwrap_or_else(|| {
                self.categories.push(category);
                self.categories.len() - 1
            })
        };
        let points = bars
            .into_iter()
            .map(|(category, value)| (position(category.to_string()) as f64, value))
            .collect();
        self.with(name, Mark::Bars, points)
    }

    fn with(mut self, name: impl ToString, mark: Mark, points: Vec<(f64, f64)>) -> Self {
        self.series.extend((!points.is_empty()).then(|| Series {
            name: name.to_string(),
            mark,
            points,
        }));
        self
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    pub(crate) fn svg(&self) -> Drawn<String> {
        let legend = self.legend();
        let legend_height = legend.last().map_or(0, |place| place.1 + LINE);
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (SIZE.0, SIZE.1 + legend_height as u32))
            .into_drawing_area();
        area.fill(&WHITE)?;
        for ((series, &(x, y)), colour) in
            self.series.iter().zip(&legend).zip(COLOURS.iter().cycle())
        {
            area.draw(&if series.mark == Mark::Limit {
                Rectangle::new([(x, y + 8), (x + 11, y + 11)], LIMIT_COLOUR.filled())
            } else {
                Rectangle::new([(x, y + 4), (x + 11, y + 15)], colour.filled())
            })?;
            area.draw_text(
                &series.name,
                &TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center)),
                (x + 16, y + 10),
            )?;
        }
        self.plot(&area.margin(legend_height, 0, 0, 0))?;
        area.present()?;
        drop(area);
        Ok(svg.replacen("<svg ", "<svg role=\"img\" ", 1))
    }

    /// Where each name goes. A single series needs no legend.
    fn legend(&self) -> Vec<(i32, i32)> {
        let mut next = (8, 0);
        let place = |series: &Series| {
            let width = 30 + CHARACTER * series.name.chars().count() as i32;
            let at = if next.0 > 8 && next.0 + width > SIZE.0 as i32 {
                (8, next.1 + LINE)
            } else {
                next
            };
            next = (at.0 + width, at.1);
            at
        };
        self.series.iter().filter(|_| self.series.len() > 1).map(place).collect()
    }

    fn plot(&self, area: &DrawingArea<SVGBackend, plotters::coord::Shift>) -> Drawn<()> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let count = self.categories.len();
        let x = if count > 0 {
            -0.6..count as f64 - 0.4
        } else {
            span(points().map(|point| point.0), 0.01)
        };
        let y = span(points().map(|point| point.1).chain((count > 0).then_some(0.0)), 0.06);
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(28)
            .x_label_area_size(44)
            .y_label_area_size(62)
            .build_cartesian_2d(x.clone(), y.clone())?;
        // A few years of dates are labelled by month, not as 2021.5.
        let by_month =
            self.axes[0].starts_with("year") && x.start > 1000.0 && x.end - x.start < 4.0;
        let x_tick = |&value: &f64| if by_month { month(value) } else { tick(value) };
        let y_tick = |&value: &f64| tick(value);
        let grid = RGBColor(226, 230, 235);
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(grid)
            .label_style(FONT)
            .x_desc(&self.axes[0])
            .y_desc(&self.axes[1]);
        mesh.x_labels(if count > 0 {
            0
        } else if by_month {
            5
        } else {
            7
        })
        .y_labels(7)
        .x_label_formatter(&x_tick)
        .y_label_formatter(&y_tick)
        .draw()?;
        if y.contains(&0.0) {
            chart.draw_series(LineSeries::new(
                [(x.start, 0.0), (x.end, 0.0)],
                RGBColor(120, 126, 135),
            ))?;
        }

        // Where the names of the bars would collide, only some are shown.
        let widest = self.categories.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let under = TextStyle::from(FONT).pos(Pos::new(HPos::Center, VPos::Top));
        for (i, name) in self.categories.iter().enumerate().step_by(
            ((widest * CHARACTER as usize + 2) * count).div_ceil(SIZE.0 as usize - 90).max(1),
        ) {
            let (left, top) = chart.backend_coord(&(i as f64, y.start));
            area.draw_text(name, &under, (left, top - area.get_base_pixel().1 + 7))?;
        }
        let bars = self.series.iter().filter(|series| series.mark == Mark::Bars).count();
        let width = 0.8 / bars.max(1) as f64;
        for ((series, colour), i) in self.series.iter().zip(COLOURS.iter().cycle()).zip(0..) {
            let left = f64::from(i) * width - 0.4;
            match series.mark {
                Mark::Line => chart.draw_series(LineSeries::new(
                    series.points.iter().copied(),
                    colour.stroke_width(2),
                ))?,
                Mark::Dots => chart.draw_series(
                    series.points.iter().map(|&point| Circle::new(point, 4, colour.filled())),
                )?,
                Mark::Bars => chart.draw_series(series.points.iter().map(|&(x, y)| {
                    Rectangle::new([(x + left, 0.0), (x + left + width, y)], colour.filled())
                }))?,
                Mark::Limit => chart.draw_series(DashedLineSeries::new(
                    [x.start, x.end].map(|x| (x, series.points[0].1)),
                    8,
                    5,
                    LIMIT_COLOUR.stroke_width(2),
                ))?,
            };
        }
        Ok(())
    }
}

/// The range of some values with a margin, never empty.
fn span(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let (low, high) =
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let room = if high - low > 1e-9 * high.abs().max(1e-3) {
        margin * (high - low)
    } else {
        (1e-3 * high.abs()).max(1.0)
    };
    low - room..high + room
}

fn month(year: f64) -> String {
    let months = (12.0 * year + 1e-6).floor() as i64;
    format!("{}-{:02}", months / 12, months % 12 + 1)
}

fn tick(value: f64) -> String {
    let (scaled, suffix) = [(1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")]
        .iter()
        .find(|unit| value.abs() >= f64::max(unit.0, LEAST_SHORTENED))
        .map_or((value, ""), |unit| (value / unit.0, unit.1));
    let text = format!("{scaled:.6}");
    format!(
        "{}{suffix}",
        Some(text.trim_end_matches('0').trim_end_matches('.'))
            .filter(|text| *text != "-0")
            .unwrap_or("0")
    )
}
