//! Binary layers from before version 0.4, whose tables are plain. The `openusd` crate reads only
//! compressed tables, so those are written behind the file's end. The values stay where they are.

use super::cursor::{CONTENTS_AT, Cursor, VERSION_AT, sections};
use crate::formats::tally::{Read, Within, fault};

// The flags of an entry in the tree of paths.
const HAS_CHILD: u64 = 1;
const HAS_SIBLING: u64 = 2;
const IS_PROPERTY: u64 = 4;

/// Makes a layer one of version 0.4.
pub(super) fn upgrade(bytes: &mut Vec<u8>) -> Read<()> {
    // Version 0.0.1 has four idle bytes before each path and each spec.
    let padding = if bytes[VERSION_AT + 1] == 0 { 4 } else { 0 };
    let (mut tables, mut contents) = (Vec::new(), Vec::new());
    let mut sections = sections(bytes).within("table of contents")?;
    sections.sort_by(|a, b| a.0.cmp(&b.0));
    sections.dedup_by(|a, b| a.0 == b.0);
    for (name, cursor) in &sections {
        let start = tables.len();
        table(name, *cursor, padding, &mut tables).within(format_args!("section {name:?}"))?;
        contents.extend(name.bytes().chain([0; 16]).take(16));
        put(&mut contents, bytes.len() + start);
        put(&mut contents, tables.len() - start);
    }
    let contents_at = (bytes.len() + tables.len()) as u64;
    put(&mut tables, sections.len());
    bytes.extend(tables.into_iter().chain(contents));
    bytes[VERSION_AT..][..3].copy_from_slice(&[0, 4, 0]);
    bytes[CONTENTS_AT..][..8].copy_from_slice(&contents_at.to_le_bytes());
    Ok(())
}

fn table(name: &str, mut old: Cursor, padding: u64, out: &mut Vec<u8>) -> Read<()> {
    let column = |rows: &[u8], size: u64, at: u64| -> Vec<i32> {
        let rows = rows.chunks(size as usize);
        rows.map(|row| bytemuck::pod_read_unaligned(&row[at as usize..][..4]))
            .map(i32::from_le)
            .collect()
    };
    let mut rows = |size| {
        let count = old.count(size)?;
        put(out, count as usize);
        old.take(count * size)
    };
    match name {
        "TOKENS" => {
            put(out, old.count(1)? as usize);
            let length = old.count(1)?;
            put(out, length as usize);
            put_block(out, old.take(length)?);
        }
        "STRINGS" => {
            let rows = rows(4)?;
            out.extend(rows);
        }
        "FIELDS" => {
            let rows = rows(16)?;
            put_integers(out, &column(rows, 16, 4));
            put_block(out, &rows.chunks(16).flat_map(|row| &row[8..]).copied().collect::<Vec<_>>());
        }
        "FIELDSETS" => {
            let rows = rows(4)?;
            put_integers(out, &column(rows, 4, 0));
        }
        "SPECS" => {
            let rows = rows(padding + 12)?;
            for at in [0, 4, 8] {
                put_integers(out, &column(rows, padding + 12, padding + at));
            }
        }
        "PATHS" => paths(old, padding, out)?,
        _ => {}
    }
    Ok(())
}

/// Both forms list the tree depth first. The old one points to a sibling's byte, the new one counts
/// the entries up to it.
fn paths(mut old: Cursor, padding: u64, out: &mut Vec<u8>) -> Read<()> {
    let count = old.count(1)? as usize;
    let (mut numbers, mut names, mut jumps) = (Vec::new(), Vec::new(), Vec::new());
    // The entries whose siblings are still to come, with the places of those.
    let mut waiting = Vec::new();
    for entry in 0..=count {
        old.take(padding)?;
        numbers.push(old.number(4)? as i32);
        let (name, flags) = (old.number(4)? as i32, old.number(4)?);
        names.push(if flags & IS_PROPERTY == 0 { name } else { name.wrapping_neg() });
        let (child, sibling) = (flags & HAS_CHILD != 0, flags & HAS_SIBLING != 0);
        jumps.push(if sibling {
            0
        } else if child {
            -1
        } else {
            -2
        });
        if child && sibling {
            waiting.push((entry, old.number(8)?));
        } else if !child && !sibling {
            let Some((elder, at)) = waiting.pop() else {
                put(out, count);
                put(out, numbers.len());
                [numbers, names, jumps].iter().for_each(|list| put_integers(out, list));
                return Ok(());
            };
            (jumps[elder], old.at) = ((entry + 1 - elder) as i32, at);
        }
    }
    Err(fault!("it holds more than the {count} paths that it claims"))
}

fn put(out: &mut Vec<u8>, count: usize) {
    out.extend((count as u64).to_le_bytes());
}

/// The format's coding of integers, in its simplest case: each is a full difference from the last.
fn put_integers(out: &mut Vec<u8>, integers: &[i32]) {
    let mut coded = Vec::new();
    if !integers.is_empty() {
        coded.resize(4, 0);
        // Two bits for each integer say that it has four bytes.
        coded.extend(integers.chunks(4).map(|four| 0xff >> (8 - 2 * four.len())));
    }
    for (number, last) in integers.iter().zip([&0].into_iter().chain(integers)) {
        coded.extend(number.wrapping_sub(*last).to_le_bytes());
    }
    put_block(out, &coded);
}

/// An LZ4 block that is one run of literal bytes, after a zero that says it is the only block.
fn put_block(out: &mut Vec<u8>, bytes: &[u8]) {
    let mut head = vec![0, (bytes.len().min(15) as u8) << 4];
    if let Some(more) = bytes.len().checked_sub(15) {
        head.extend(std::iter::repeat_n(255, more / 255).chain([(more % 255) as u8]));
    }
    put(out, head.len() + bytes.len());
    out.extend(head.iter().chain(bytes));
}
