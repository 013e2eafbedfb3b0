//! The text of a DXF file, cut into sections and records. A record is a list of coded values.

use encoding_rs::Encoding;
use glam::{DVec2, DVec3};

use crate::error::{Error, Result};
use crate::import::{CUT_SHORT, at_line, quoted};

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub code: i32,
    pub text: &'a str,
}

impl Pair<'_> {
    /// NaN if the text is no number, which becomes an error only if the value is used. Some
    /// exporters write the decimal comma of their locale.
    pub fn number(&self) -> f64 {
        self.text.parse().or_else(|_| self.text.replace(',', ".").parse()).unwrap_or(f64::NAN)
    }
}

/// A run of values.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a [Pair<'a>]);

impl<'a> Fields<'a> {
    pub fn all(self, code: i32) -> impl Iterator<Item = &'a Pair<'a>> {
        self.0.iter().filter(move |pair| pair.code == code)
    }

    pub fn text(self, code: i32) -> &'a str {
        self.all(code).next().map_or("", |pair| pair.text)
    }

    pub fn number_or(self, code: i32, default: f64) -> f64 {
        self.all(code).next().map_or(default, Pair::number)
    }

    pub fn number(self, code: i32) -> f64 {
        self.number_or(code, 0.0)
    }

    pub fn has_flag(self, code: i32, flag: u32) -> bool {
        self.number(code) as u32 & flag != 0
    }

    /// A point's y has the code of its x plus 10.
    pub fn point(self, code: i32) -> DVec2 {
        DVec2::new(self.number(code), self.number(code + 10))
    }

    /// A point with its z, which has the code of its x plus 20.
    pub fn vector(self, code: i32) -> DVec3 {
        self.point(code).extend(self.number(code + 20))
    }

    /// The runs that each start with `code`.
    pub fn runs(self, code: i32) -> impl Iterator<Item = Self> {
        self.0
            .chunk_by(move |_, next| next.code != code)
            .filter(move |run| run[0].code == code)
            .map(Self)
    }

    pub fn points(self, code: i32) -> Vec<DVec2> {
        self.runs(code).map(|run| run.point(code)).collect()
    }

    pub fn vectors(self, code: i32) -> Vec<DVec3> {
        self.runs(code).map(|run| run.vector(code)).collect()
    }

    pub fn before(self, code: i32) -> Self {
        Self(self.0.split(|pair| pair.code == code).next().unwrap_or_default())
    }
}

pub struct Record<'a> {
    /// In capitals.
    pub kind: String,
    pub line: usize,
    pairs: Vec<Pair<'a>>,
    /// The vertices of a polyline.
    pub vertices: Vec<Record<'a>>,
}

impl Record<'_> {
    pub fn fields(&self) -> Fields<'_> {
        Fields(&self.pairs)
    }
}

#[derive(Default)]
pub struct Sections<'a> {
    /// The record that opens the header holds all of its variables.
    pub header: Option<Record<'a>>,
    pub tables: Vec<Record<'a>>,
    pub blocks: Vec<Record<'a>>,
    pub entities: Vec<Record<'a>>,
    /// Only those that can lead to the clip of an insert.
    pub objects: Vec<Record<'a>>,
}

pub fn parse(text: &str) -> Result<Sections<'_>> {
    let (mut sections, mut section, mut has_entities) = (Sections::default(), None, false);
    for record in records(text)? {
        let list = match (record.kind.as_str(), section.as_deref()) {
            ("SECTION", _) => {
                let name = record.fields().text(2).to_uppercase();
                has_entities |= name == "ENTITIES";
                sections.header = sections.header.or((name == "HEADER").then_some(record));
                section = Some(name);
                continue;
            }
            ("ENDSEC", _) => {
                section = None;
                continue;
            }
            ("SEQEND" | "ATTDEF", _) => continue,
            (_, Some("TABLES")) => &mut sections.tables,
            (_, Some("BLOCKS")) => &mut sections.blocks,
            (_, Some("ENTITIES")) => &mut sections.entities,
            ("DICTIONARY" | "SPATIAL_FILTER", Some("OBJECTS")) => &mut sections.objects,
            _ => continue,
        };
        match list.last_mut() {
            Some(polyline) if record.kind == "VERTEX" => polyline.vertices.push(record),
            // On the layer 0, an attribute is on that of its block.
            Some(before)
                if record.kind == "ATTRIB" && ["0", ""].contains(&record.fields().text(8)) =>
            {
                let layer = before.pairs.iter().filter(|it| it.code == 8).cloned();
                let pairs =
                    layer.chain(record.pairs.iter().filter(|it| it.code != 8).cloned()).collect();
                list.push(Record { pairs, ..record })
            }
            _ => list.push(record),
        }
    }
    if section.is_some() || !has_entities {
        let place = section.map_or("before its entities".to_owned(), |it| {
            format!("within its section {}", quoted(&it))
        });
        return Err(Error::input(format!("ends {place}")).help(CUT_SHORT));
    }
    Ok(sections)
}

/// Lines come in pairs of a code and a value, and the code 0 starts a record.
fn records(text: &str) -> Result<Vec<Record<'_>>> {
    let (mut lines, mut records) = ((1..).zip(text.lines().map(str::trim)), Vec::<Record>::new());
    while let Some((line, code)) = lines.find(|(_, code)| !code.is_empty()) {
        let code = code.parse().map_err(|_| {
            at_line(line, format!("expected the number of a DXF group, but found {}", quoted(code)))
                .help("the file is damaged, or is not DXF")
        })?;
        let Some((_, text)) = lines.next() else { break };
        match (code, records.last_mut()) {
            (0, _) if text.eq_ignore_ascii_case("EOF") => break,
            (0, _) => records.push(Record {
                kind: text.to_uppercase(),
                line: line + 1,
                pairs: Vec::new(),
                vertices: Vec::new(),
            }),
            (_, Some(record)) => record.pairs.push(Pair { code, text }),
            (_, None) => {}
        }
    }
    Ok(records)
}

/// The code page that a file declares, for when it is not UTF-8.
pub fn encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_uppercase();
    let page = head.split_once("ANSI_").and_then(|(_, rest)| rest.split_whitespace().next());
    page.and_then(|page| {
        let label = match page {
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            page => format!("windows-{page}"),
        };
        Encoding::for_label(label.as_bytes())
    })
}

/// Old files write a letter outside their code page as `\U+00D6`.
pub fn unescape(text: &str) -> String {
    let mut parts = text.split("\\U+");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let letter =
            part.get(..4).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
        plain.extend(letter);
        plain += if letter.is_some() { &part[4..] } else { part };
    }
    plain
}

/// A text without its formatting, such as the `\fArial;` or the `\P` for a new line.
pub fn plain_text(text: &str) -> String {
    let text = unescape(text).replace(['{', '}'], "");
    let mut parts = text.split('\\');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let takes_a_value =
            part.starts_with(['f', 'F', 'H', 'A', 'C', 'c', 'W', 'Q', 'T', 'p', 'S']);
        plain += if part.starts_with(['P', '~']) { " " } else { "" };
        plain += if takes_a_value {
            part.split_once(';').map_or("", |it| it.1)
        } else {
            part.get(1..).unwrap_or_default()
        };
    }
    plain
}
