//! The binary form of a spline.

use super::cursor::Cursor;
use crate::formats::tally::{Read, fault};
use crate::formats::usd::layer::Stored;
use crate::formats::usd::layer::spline::{Beyond, InnerLoop, Knot, Segment, Spline, Tangent};
use openusd::gf::f16;
use std::rc::Rc;

pub(super) fn read(mut cursor: Cursor) -> Read<Stored> {
    let mut spline = Spline::default();
    if cursor.count(1)? == 0 {
        return Ok(Stored::Spline(Rc::new(spline)));
    }
    // The version in 4 bits, the type of the values in 2, one for time values, one for Hermite.
    let form = cursor.number(1)?;
    let version = form & 15;
    if version > 2 {
        return Ok(Stored::Unread("a spline with a loop boundary, or of a later form"));
    }
    spline.hermite = form >> 7 == 1;
    // The extrapolations in 3 bits each, and one for an inner loop.
    let ends = cursor.number(1)?;
    spline.before = beyond(&mut cursor, ends & 7)?;
    spline.after = beyond(&mut cursor, ends >> 3 & 7)?;
    if ends >> 6 & 1 == 1 {
        spline.inner_loop = Some(InnerLoop {
            start: cursor.double()?,
            end: cursor.double()?,
            before: cursor.number(4)? as i32,
            after: cursor.number(4)? as i32,
            rise: cursor.double()?,
        });
    }
    let value = |cursor: &mut Cursor| match form >> 4 & 3 {
        2 => Ok(f32::from_bits(cursor.number(4)? as u32).into()),
        3 => Ok(f16::from_bits(cursor.number(2)? as u16).to_f64()),
        _ => cursor.double(),
    };
    // A spline without knots has no type, and no count either.
    for _ in 0..if form >> 4 & 3 == 0 { 0 } else { cursor.number(4)? } {
        let flags = cursor.number(1)?;
        let (time, leaving) = (cursor.double()?, value(&mut cursor)?);
        let arriving = if flags & 1 == 1 { value(&mut cursor)? } else { leaving };
        let widths = if spline.hermite { [0.0; 2] } else { [cursor.double()?, cursor.double()?] };
        let incoming = Tangent { width: widths[0], slope: value(&mut cursor)? };
        let outgoing = Tangent { width: widths[1], slope: value(&mut cursor)? };
        // Version 2 names the rules that gave the tangents.
        cursor.take(u64::from(version == 2))?;
        let segments = [Segment::Nothing, Segment::Held, Segment::Linear, Segment::Curve];
        let next = segments[(flags >> 1 & 3) as usize];
        spline.knots.push(Knot { time, arriving, value: leaving, incoming, outgoing, next });
    }
    Ok(Stored::Spline(Rc::new(spline)))
}

fn beyond(cursor: &mut Cursor, mode: u64) -> Read<Beyond> {
    Ok(match mode {
        0 => Beyond::Nothing,
        1 => Beyond::Held,
        2 => Beyond::Linear,
        3 => Beyond::Sloped(cursor.double()?),
        4 => Beyond::Repeat,
        5 => Beyond::Reset,
        6 => Beyond::Oscillate,
        _ => return Err(fault!("its spline has no known kind of extrapolation")),
    })
}
