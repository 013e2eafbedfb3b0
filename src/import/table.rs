//! The rows and numbers of a table as spreadsheets save it.

/// In the order tried. The comma comes late, since it may be a decimal mark.
pub const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', b' '];
/// How many rows may come before the header.
pub const TITLE_ROWS: usize = 50;

pub struct Row {
    pub line: usize,
    pub fields: Vec<String>,
}

/// The rows that hold anything, without the empty fields at their ends.
pub fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let (mut counted, mut line) = (0, 1);
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        // The reader's position is before the empty lines that it skipped.
        let offset = record.position()?.byte() as usize;
        let start =
            offset + text.as_bytes()[offset..].iter().take_while(|&&it| it == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&it| it == b'\n').count();
        counted = start;
        let mut fields =
            Vec::from_iter(record.iter().map(|it| it.trim().trim_matches('"').to_owned()));
        fields.retain(|it| separator != b' ' || !(it.is_empty() || it == "#"));
        fields.truncate(fields.iter().rposition(|it| !it.is_empty())? + 1);
        Some(Row { line, fields })
    })
}

/// Whether a row's label is one that spreadsheets give to a summary.
pub fn is_total(label: &str) -> bool {
    let words = [
        "total",
        "sum",
        "average",
        "mean",
        "median",
        "min",
        "max",
        "summe",
        "gesamt",
        "mittelwert",
    ];
    words.contains(&label.trim_end_matches(':').to_lowercase().as_str())
}

pub fn number(field: &str) -> Option<f64> {
    let plain =
        field.replace(',', ".").replace('−', "-").replace([' ', '\u{a0}', '\u{202f}', '\''], "");
    // A space is a separator of thousands only between groups of three digits.
    let is_grouped = field
        .split(['.', ','])
        .enumerate()
        .all(|(part, it)| it.split(' ').skip(1).all(|group| part == 0 && group.len() == 3));
    plain.parse().ok().filter(|it: &f64| it.is_finite() && is_grouped)
}
