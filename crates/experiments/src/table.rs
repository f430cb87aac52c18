//! Results: a row for each sweep point, in memory and as CSV.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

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

    /// The first of `names` and those of the others that the file has. Other columns are skipped.
    pub(crate) fn read(path: &Path, names: &[&str]) -> Result<Self> {
        let read = || {
            let file = File::open(path)
                .context("cannot open the stored results (`experiments run` writes them)")?;
            Self::parse(&spline_io::read_text(file, MAX_CSV_BYTES)?, names)
        };
        read().with_context(|| path.display().to_string())
    }

    /// Also reads what a spreadsheet saves: other separators, decimal commas and empty rows.
    fn parse(text: &str, names: &[&str]) -> Result<Self> {
        let first_line = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
        let delimiter = [b';', b'\t']
            .into_iter()
            .find(|&byte| first_line.contains(byte as char))
            .unwrap_or(b',');
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(delimiter).trim(csv::Trim::All).has_headers(false).flexible(true);
        let mut records =
            reader.from_reader(text.as_bytes()).into_records().collect::<Result<Vec<_>, _>>()?;
        records.retain(|record| record.iter().any(|field| !field.is_empty()));
        let [header, records @ ..] = &records[..] else { bail!("the file is empty") };
        let place = |name: &str| header.iter().position(|field| field.eq_ignore_ascii_case(name));
        ensure!(
            place(names[0]).is_some(),
            "the first row must be the header, with a column {:?}",
            names[0]
        );
        ensure!(!records.is_empty(), "there are no rows");
        let columns: Vec<(&str, usize)> =
            names.iter().filter_map(|&name| Some((name, place(name)?))).collect();

        let mut rows = Vec::new();
        for record in records {
            let line = record.position().map_or(0, csv::Position::line);
            let surplus = record.iter().skip(header.len()).any(|field| !field.is_empty());
            let cells = columns.iter().map(|&(name, index)| {
                let Some(field) = record.get(index).filter(|_| !surplus) else {
                    bail!(
                        "line {line} has {} fields, but the header has {}",
                        record.len(),
                        header.len()
                    );
                };
                let number = if delimiter == b',' {
                    field.parse()
                } else {
                    field.replace(',', ".").parse::<f64>()
                };
                match number {
                    _ if field.is_empty() => Ok(None),
                    Ok(x) if x >= 0.0 => Ok(Some(x)),
                    _ => bail!("line {line}: {name} is {field:?}, which is not a number from 0 up"),
                }
            });
            let mut cells = cells.collect::<Result<Vec<Cell>>>()?;
            let value = cells.remove(0).filter(|x| f64::from(*x as u32) == *x);
            rows.push((
                value.with_context(|| format!("line {line}: {} is not a whole number", names[0]))?
                    as u32,
                cells,
            ));
        }
        rows.sort_by_key(|row| row.0);
        Ok(Self { columns: columns.iter().map(|column| column.0.to_owned()).collect(), rows })
    }
}
