//! A self-contained HTML page. All text is escaped.

use base64::Engine;
use html_escape::{encode_double_quoted_attribute, encode_text};

const STYLE: &str = include_str!("page.css");
/// The page loads nothing, and runs nothing.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub struct Page(String);

impl Page {
    pub fn new(title: &str) -> Self {
        let title = encode_text(title);
        Self(format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n"
        ))
    }

    /// `tag` may have attributes, as in `p class=note`.
    pub fn text(&mut self, tag: &'static str, text: &str) {
        self.within(tag, |page| page.0 += &encode_text(text));
    }

    pub fn within<T>(&mut self, tag: &'static str, fill: impl FnOnce(&mut Self) -> T) -> T {
        self.0 += &format!("<{tag}>");
        let filled = fill(self);
        self.0 += &format!("</{}>\n", tag.split(' ').next().unwrap_or(tag));
        filled
    }

    /// A heading with what belongs under it, which is printed on one page if it fits.
    pub fn section<T>(&mut self, heading: &str, fill: impl FnOnce(&mut Self) -> T) -> T {
        self.within("section", |page| {
            page.text("h2", heading);
            fill(page)
        })
    }

    /// With names in its first column, and figures in the others.
    pub fn table<R: IntoIterator<Item = String>>(
        &mut self,
        header: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = R>,
    ) {
        self.within("table", |page| {
            page.within("thead", |page| {
                page.within("tr", |page| header.iter().for_each(|it| page.text("th", it.as_ref())))
            });
            for row in rows {
                page.within("tr", |page| row.into_iter().for_each(|cell| page.text("td", &cell)));
            }
        });
    }

    /// Each row has a label, the share of the full length that its bar has, and its value in words.
    pub fn bars(&mut self, rows: impl IntoIterator<Item = (String, f64, String)>) {
        self.within("table class=bars", |page| {
            for (label, share, value) in rows {
                page.within("tr", |page| {
                    page.text("td", &label);
                    page.0 += &format!(
                        "<td><div style=\"width: {:.1}%\"></div></td>",
                        100.0 * share.clamp(0.0, 1.0)
                    );
                    page.text("td", &value);
                });
            }
        });
    }

    pub fn list<'a>(&mut self, items: impl IntoIterator<Item = &'a str>) {
        self.within("ul", |page| items.into_iter().for_each(|item| page.text("li", item)));
    }

    pub fn picture(&mut self, png: &[u8], description: &str) {
        let (data, description) = (
            base64::engine::general_purpose::STANDARD.encode(png),
            encode_double_quoted_attribute(description),
        );
        self.0 += &format!("<img alt=\"{description}\" src=\"data:image/png;base64,{data}\">\n");
    }

    pub fn chart(&mut self, chart: &super::chart::Chart) -> std::io::Result<()> {
        self.0 += &chart.svg()?;
        Ok(())
    }

    pub fn finish(self) -> String {
        self.0 + "</html>\n"
    }
}
