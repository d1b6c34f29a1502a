//! Columns that repeat a few words, such as `monthly`.

use foldhash::HashMap;

use crate::cells::row::Row;
use crate::limits;
use crate::values::cell::Cell;

/// How many spellings a column remembers.
const MOST_SPELLINGS: usize = 10_000;

/// A column that remembers what each spelling means, and so works it out once.
pub(crate) struct WordColumn<T> {
    pub column: usize,
    /// The first spelling, which in many columns is the only one, and needs no hashing.
    first: Option<(Box<[u8]>, T)>,
    meanings: HashMap<Box<[u8]>, T>,
}

impl<T: Clone> WordColumn<T> {
    pub(crate) fn new(column: usize) -> Self {
        Self { column, first: None, meanings: HashMap::default() }
    }

    /// What the cell in `row` means. Only a new spelling is given to `interpret`.
    #[inline(always)]
    pub(crate) fn read<E>(
        &mut self,
        row: &Row,
        interpret: impl FnOnce(Cell) -> Result<T, E>,
    ) -> Result<T, E> {
        match &self.first {
            Some((spelling, meaning)) if **spelling == *row.bytes(self.column) => {
                Ok(meaning.clone())
            }
            _ => self.read_other(row, interpret),
        }
    }

    fn read_other<E>(
        &mut self,
        row: &Row,
        interpret: impl FnOnce(Cell) -> Result<T, E>,
    ) -> Result<T, E> {
        let spelling = row.bytes(self.column);
        if let Some(meaning) = self.meanings.get(spelling) {
            return Ok(meaning.clone());
        }
        let meaning = interpret(row.cell(self.column))?;
        if self.first.is_none() {
            self.first = Some((spelling.into(), meaning.clone()));
        } else if self.meanings.len() < MOST_SPELLINGS && spelling.len() <= limits::NAME_BYTES {
            self.meanings.insert(spelling.into(), meaning.clone());
        }
        Ok(meaning)
    }
}
