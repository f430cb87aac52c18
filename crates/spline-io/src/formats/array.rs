//! Nested lists of numbers, read straight into flat storage.

use std::fmt;
use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

const MAX_NESTING: usize = 16;

/// A number, or nested lists of equal lengths.
#[derive(Default)]
pub(super) struct Array {
    pub values: Vec<f64>,
    pub shape: Vec<usize>,
}

impl Array {
    /// A whole number, or a list of them, stored under `key`.
    pub(super) fn whole_numbers(&self, key: &str) -> Result<Vec<usize>> {
        if self.shape.len() > 1 || self.values.is_empty() {
            bail!("`{key}` must be a whole number or a list of them");
        }
        let whole = self
            .values
            .iter()
            .map(|&x| Whole::try_from(x).map_err(|cause| anyhow!("`{key}` {cause}")));
        whole.map(|number| Ok(number?.0)).collect()
    }
}

/// A count, which some programs write as `3.0`.
#[derive(serde::Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Whole(pub usize);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(x: f64) -> Result<Self, String> {
        let is_whole = x.fract() == 0.0 && (0.0..4e9).contains(&x);
        if is_whole {
            Ok(Self(x as usize))
        } else {
            Err(format!("must be a whole number from 0 up, but it is {x:?}"))
        }
    }
}

/// One list of numbers, or a list of them with any lengths.
pub(super) struct Knots(pub Vec<Vec<f64>>);

impl<'de> Deserialize<'de> for Array {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut reader = Reader::default();
        deserializer.deserialize_any(&mut reader)?;
        Ok(Self { values: reader.values, shape: reader.shape.into_iter().flatten().collect() })
    }
}

impl<'de> Deserialize<'de> for Knots {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut reader = Reader { row_lengths: Some(Vec::new()), ..Reader::default() };
        deserializer.deserialize_any(&mut reader)?;
        let mut values = reader.values.iter().copied();
        match (reader.shape.len(), reader.row_lengths) {
            (1, _) => Ok(Self(vec![reader.values])),
            (2, Some(lengths)) => {
                Ok(Self(lengths.iter().map(|&len| values.by_ref().take(len).collect()).collect()))
            }
            _ => Err(de::Error::custom(
                "knots must be a list of numbers, or one such list for each variable",
            )),
        }
    }
}

#[derive(Default)]
struct Reader {
    values: Vec<f64>,
    /// The length of the lists at each depth, once one has ended.
    shape: Vec<Option<usize>>,
    /// If present, the lists at depth 1 may differ in length, and are recorded here.
    row_lengths: Option<Vec<usize>>,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for &mut Reader {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number or a list of numbers")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        if self.depth != self.shape.len() {
            return Err(E::custom("this is a number, but its neighbours are lists"));
        }
        self.values.push(value);
        Ok(())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if self.depth == self.shape.len() {
            if !self.values.is_empty() {
                return Err(de::Error::custom("this is a list, but its neighbours are numbers"));
            } else if self.depth == MAX_NESTING {
                return Err(de::Error::custom(format!(
                    "lists are nested more than {MAX_NESTING} deep"
                )));
            }
            self.shape.push(None);
        }
        let mut len = 0;
        self.depth += 1;
        while list.next_element_seed(&mut *self)?.is_some() {
            len += 1;
        }
        self.depth -= 1;
        match (&mut self.row_lengths, *self.shape[self.depth].get_or_insert(len)) {
            (Some(lengths), _) if self.depth == 1 => lengths.push(len),
            (_, first) if first != len => {
                return Err(de::Error::custom(format!(
                    "this list has {len} entries, but the first of its kind has {first}"
                )));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Writes nested lists, with numbers that read back to the same bits.
pub fn write_array(out: &mut dyn Write, values: &[f64], shape: &[usize]) -> io::Result<()> {
    let Some((&len, inner)) = shape.split_first() else {
        return Ok(serde_json::to_writer(out, &values[0])?);
    };
    out.write_all(b"[")?;
    for (i, entry) in values.chunks(values.len() / len).enumerate() {
        out.write_all(if i == 0 { b"" } else { b", " })?;
        write_array(out, entry, inner)?;
    }
    out.write_all(b"]")
}
