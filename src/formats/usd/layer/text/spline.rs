//! The text form of a spline.

use super::scanner::{BRACES, PARENTHESES, Scanner};
use super::values::tuple;
use crate::formats::tally::{Read, fault};
use crate::formats::usd::layer::Stored;
use crate::formats::usd::layer::spline::{Beyond, InnerLoop, Knot, Segment, Spline, Tangent};
use std::rc::Rc;

pub(super) fn parse(scanner: &mut Scanner) -> Read<Stored> {
    let (mut spline, mut has_loop_boundary) = (Spline::default(), false);
    scanner.block(BRACES, |scanner| {
        let mut ends = [("pre", &mut spline.before), ("post", &mut spline.after)].into_iter();
        if let Some((_, end)) = ends.find(|(word, _)| scanner.eat_word(word)) {
            scanner.expect(':')?;
            *end = beyond(scanner)?;
            if scanner.peek() == Some('(') {
                has_loop_boundary = true;
                scanner.skip_value()?;
            }
        } else if scanner.eat_word("loop") {
            scanner.expect(':')?;
            let [start, end, before, after, rise] = tuple(scanner)?;
            let (before, after) = (before as i32, after as i32);
            spline.inner_loop = Some(InnerLoop { start, end, before, after, rise });
        } else if scanner.eat_word("hermite") {
            spline.hermite = true;
        } else if !scanner.eat_word("bezier") {
            spline.knots.push(knot(scanner)?);
        }
        Ok(())
    })?;
    if has_loop_boundary {
        return Ok(Stored::Unread("a spline with a loop boundary"));
    }
    Ok(Stored::Spline(Rc::new(spline)))
}

fn beyond(scanner: &mut Scanner) -> Read<Beyond> {
    scanner.eat_word("loop");
    Ok(match scanner.word("a kind of extrapolation")? {
        "none" => Beyond::Nothing,
        "held" => Beyond::Held,
        "linear" => Beyond::Linear,
        "sloped" => Beyond::Sloped(tuple::<1>(scanner)?[0]),
        "repeat" => Beyond::Repeat,
        "reset" => Beyond::Reset,
        "oscillate" => Beyond::Oscillate,
        other => return Err(fault!("{other:?} is not a kind of extrapolation")),
    })
}

fn knot(scanner: &mut Scanner) -> Read<Knot> {
    let time = scanner.number()?;
    scanner.expect(':')?;
    let arriving = scanner.number()?;
    let value = if scanner.eat('&') { scanner.number()? } else { arriving };
    let mut knot = Knot { time, arriving, value, ..Knot::default() };
    while scanner.eat(';') {
        if scanner.eat_word("pre") {
            knot.incoming = tangent(scanner)?;
        } else if scanner.eat_word("post") {
            knot.next = match scanner.word("a kind of interpolation")? {
                "none" => Segment::Nothing,
                "held" => Segment::Held,
                "linear" => Segment::Linear,
                "curve" => Segment::Curve,
                other => return Err(fault!("{other:?} is not a kind of interpolation")),
            };
            if scanner.peek() == Some('(') {
                knot.outgoing = tangent(scanner)?;
            }
        } else if scanner.peek() == Some('{') {
            scanner.skip_value()?;
        }
    }
    Ok(knot)
}

/// A slope, after a width in a Bézier spline. The name of the rule that gave them may follow.
fn tangent(scanner: &mut Scanner) -> Read<Tangent> {
    let mut tangent = Tangent::default();
    scanner.block(PARENTHESES, |scanner| {
        match scanner.try_number() {
            Some(slope) => tangent = Tangent { width: tangent.slope, slope },
            None => drop(scanner.word("a number")?),
        }
        Ok(())
    })?;
    Ok(tangent)
}
