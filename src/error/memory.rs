//! Working memory, whose lack is an error and not an abort.

use crate::error::Error;

pub fn with_room<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(capacity).map_err(|_| Error::OutOfMemory)?;
    Ok(values)
}

pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, Error> {
    let mut values = with_room(len)?;
    values.resize(len, value);
    Ok(values)
}

pub fn push<T>(values: &mut Vec<T>, value: T) -> Result<(), Error> {
    values.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    // This always holds, and shows the compiler that nothing is left to panic over.
    if values.len() < values.capacity() {
        values.push(value);
    }
    Ok(())
}

pub fn collected<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut values = with_room(items.size_hint().0)?;
    for item in items {
        push(&mut values, item)?;
    }
    Ok(values)
}
