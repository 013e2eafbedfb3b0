//! Lines and dots over two axes, as SVG.

use std::io;

use plotters::prelude::*;
use rustc_hash::FxHashSet;

use super::palette::{BLUE, GREEN, ORANGE, PINK, SKY, VERMILION};

const SIZE: (u32, u32) = (760, 360);
/// The legend has this many pixels on the right to itself.
const LEGEND: u32 = 200;
const FONT: (&str, u32) = ("sans-serif", 16);

type Series = (String, Vec<[f64; 2]>);

/// The nth line and the nth set of dots have matching colors.
pub struct Chart {
    axes: [String; 2],
    /// Whether the x axis starts where the data do, and not at 0.
    fits_x: bool,
    lines: Vec<Series>,
    dots: Vec<Series>,
    /// The outline of a shaded range.
    band: Option<Series>,
}

impl Chart {
    pub fn new(x: &str, y: &str) -> Self {
        Self {
            axes: [x, y].map(str::to_owned),
            fits_x: false,
            lines: Vec::new(),
            dots: Vec::new(),
            band: None,
        }
    }

    pub fn fitted(self) -> Self {
        Self { fits_x: true, ..self }
    }

    pub fn line(mut self, label: &str, points: Vec<[f64; 2]>) -> Self {
        self.add_line(label, points);
        self
    }

    pub fn add_line(&mut self, label: &str, points: Vec<[f64; 2]>) {
        self.lines.push((label.to_owned(), points));
    }

    pub fn add_dots(&mut self, label: &str, points: Vec<[f64; 2]>) {
        self.dots.push((label.to_owned(), points));
    }

    pub fn set_band(&mut self, label: &str, low: Vec<[f64; 2]>, high: Vec<[f64; 2]>) {
        self.band =
            Some((label.to_owned(), low.into_iter().chain(high.into_iter().rev()).collect()));
    }

    pub fn svg(&self) -> io::Result<String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(io::Error::other)?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<io::Error>> {
        let page = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        page.fill(&WHITE)?;
        let (plot, legend) = page.split_horizontally(SIZE.0 - LEGEND);
        let all =
            || self.lines.iter().chain(&self.dots).chain(&self.band).flat_map(|(_, points)| points);
        let ([left, right], [bottom, top]) = [0, 1]
            .map(|axis| {
                let values = || all().map(|point| point[axis]).filter(|it| it.is_finite());
                let origin = (axis == 1 || !self.fits_x).then_some(0.0);
                let low = values().chain(origin).reduce(f64::min).unwrap_or(0.0);
                let high = values().chain(origin).fold(low + 1e-9, f64::max);
                let margin = 0.06 * (high - low);
                [if origin == Some(low) { low } else { low - margin }, high + margin]
            })
            .into();
        let mut chart = ChartBuilder::on(&plot)
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(56 + 9 * (top.log10().max(3.0) as u32 - 3))
            .build_cartesian_2d(left..right, bottom..top)?;
        let label = |value: &f64| ((value * 1e6).round() / 1e6).to_string();
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .x_label_formatter(&label)
            .y_label_formatter(&label)
            .label_style(FONT)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;

        let rgb = |[red, green, blue]: [u8; 3]| RGBColor(red, green, blue);
        let places = |points: &[[f64; 2]]| {
            Vec::from_iter(
                points.iter().filter(|it| it[1].is_finite()).map(|&it| <(f64, f64)>::from(it)),
            )
        };
        let mut rows = (0..).map(|row| 26 + 24 * row);
        for ((label, points), y) in self.band.iter().zip(&mut rows) {
            let shade = rgb(SKY).mix(0.35).filled();
            chart.draw_series([Polygon::new(places(points), shade)])?;
            legend.draw(&Rectangle::new([(4, y - 6), (20, y + 6)], shade))?;
            legend.draw(&Text::new(label.as_str(), (28, y - 6), FONT))?;
        }
        for (((label, points), color), y) in
            self.dots.iter().zip([SKY, ORANGE, PINK].map(rgb)).zip(&mut rows)
        {
            // One dot for each few pixels is enough, and keeps the file small.
            let (radius, mut taken) =
                (if points.len() > 200 { 2 } else { 3 }, FxHashSet::default());
            let mut places = places(points);
            places.retain(|(x, y)| {
                taken.insert((
                    (x / (right - left) * 150.0) as i32,
                    (y / (top - bottom) * 100.0) as i32,
                ))
            });
            chart.draw_series(
                places.into_iter().map(|at| Circle::new(at, radius, color.mix(0.7).filled())),
            )?;
            legend.draw(&Circle::new((12, y), 4, color.filled()))?;
            legend.draw(&Text::new(label.as_str(), (28, y - 6), FONT))?;
        }
        let (mut y, lines_each) =
            (rows.next().unwrap_or(0), (14 / self.lines.len().max(1)).clamp(1, 4));
        for ((label, points), color) in self
            .lines
            .iter()
            .zip([BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, [0; 3]].map(rgb).into_iter().cycle())
        {
            chart.draw_series(LineSeries::new(places(points), color.stroke_width(2)))?;
            legend.draw(&PathElement::new([(4, y), (20, y)], color.stroke_width(3)))?;
            for line in wrapped(label, lines_each) {
                legend.draw(&Text::new(line, (28, y - 6), FONT))?;
                y += 16;
            }
            y += 8;
        }
        page.present()
    }
}

/// A label in up to so many lines that fit the legend.
fn wrapped(label: &str, most: usize) -> Vec<String> {
    const LETTERS: usize = 25;
    let mut lines = Vec::from_iter(textwrap::wrap(label, LETTERS).into_iter().map(String::from));
    if lines.len() > most {
        lines.truncate(most);
        lines[most - 1].push('…');
    }
    lines
}
