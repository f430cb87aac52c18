//! Results: a row for each sweep point, in memory and as CSV.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};

const MAX_CSV_BYTES: u64 = 16 << 20;

/// A number, or nothing where a method gave no result.
pub(crate) type Cell = Option<f64>;

pub(crate) struct Table {
    pub columns: Vec<String>,
    /// Each starts with its sweep value.
    pub rows: Vec<(u32, Vec<Cell>)>,
}

impl Table {
    /// The sweep value and the cell of each row.
    pub(crate) fn column(&self, name: &str) -> Result<Vec<(u32, Cell)>> {
        let index = self.columns[1..].iter().position(|column| column == name);
        let index = index.with_context(|| format!("there is no column {name:?}"))?;
        Ok(self.rows.iter().map(|(value, cells)| (*value, cells[index])).collect())
    }

    pub(crate) fn to_csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(&self.columns)?;
        for (value, cells) in &self.rows {
            // Debug formatting is the shortest text that reads back to the same bits.
            let text = |x: f64| {
                if x.fract() == 0.0 && x < 1e15 { format!("{x}") } else { format!("{x:?}") }
            };
            let cells = cells.iter().map(|cell| cell.map(text).unwrap_or_default());
            writer.write_record([value.to_string()].into_iter().chain(cells))?;
        }
        Ok(writer.into_inner()?)
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let read = || {
            let file = File::open(path)
                .context("cannot open the stored results (`experiments run` writes them)")?;
            Self::parse(&spline_io::read_text(file, MAX_CSV_BYTES)?)
        };
        read().with_context(|| path.display().to_string())
    }

    /// Also reads what a spreadsheet saves: other separators, decimal commas and empty rows.
    fn parse(text: &str) -> Result<Self> {
        let header = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
        let delimiter =
            [b';', b'\t'].into_iter().find(|&byte| header.contains(byte as char)).unwrap_or(b',');
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(delimiter).trim(csv::Trim::All).has_headers(false).flexible(true);
        let mut table = Self { columns: Vec::new(), rows: Vec::new() };
        for record in reader.from_reader(text.as_bytes()).records() {
            let record = record?;
            let line = record.position().map_or(0, csv::Position::line);
            let filled = record.iter().enumerate().filter(|(_, field)| !field.is_empty()).last();
            let Some(width) = filled.map(|(last, _)| last + 1) else { continue };
            if table.columns.is_empty() {
                table.columns = record.iter().take(width).map(str::to_lowercase).collect();
                continue;
            }
            if !(width..=record.len()).contains(&table.columns.len()) {
                bail!(
                    "line {line} has {} fields, but the header has {}",
                    record.len(),
                    table.columns.len()
                );
            }
            let Ok(value) = record[0].parse() else {
                bail!("line {line}: the sweep value {:?} is not a whole number", &record[0]);
            };
            let cells = record.iter().zip(&table.columns).skip(1).map(|(field, column)| {
                let number = if delimiter == b',' {
                    field.parse()
                } else {
                    field.replace(',', ".").parse::<f64>()
                };
                match number {
                    _ if field.is_empty() => Ok(None),
                    Ok(x) if x >= 0.0 => Ok(Some(x)),
                    _ => {
                        bail!("line {line}: {column} is {field:?}, which is not a number from 0 up")
                    }
                }
            });
            table.rows.push((value, cells.collect::<Result<_>>()?));
        }
        if table.rows.is_empty() {
            bail!("there are no rows");
        }
        table.rows.sort_by_key(|row| row.0);
        Ok(table)
    }
}
