//! Punycode (RFC 3492), without allocation.

use std::fmt;

use super::{MAX_LABEL, ULabel};

const BASE: u32 = 36;
const T_MIN: u32 = 1;
const T_MAX: u32 = 26;
const SKEW: u32 = 38;
const DAMP: u32 = 700;
const INITIAL_BIAS: u32 = 72;
const INITIAL_N: u32 = 128;

/// Why decoding stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    /// A bad digit, an early end, an overflow or a surrogate, at this byte.
    At(usize),
    /// More code points than a label can hold.
    Full,
}

const MAX_SCALED: u32 = (BASE - T_MIN) * T_MAX / 2;

/// The last term of §6.1 for each scaled delta, as the next letter would wait for the division.
const LAST_TERM: [u8; MAX_SCALED as usize + 1] = {
    let (mut terms, mut delta) = ([0; _], 0);
    while delta <= MAX_SCALED {
        terms[delta as usize] = ((BASE - T_MIN + 1) * delta / (delta + SKEW)) as u8;
        delta += 1;
    }
    terms
};

/// §6.1.
#[inline]
fn adapt(delta: u32, points: u32, first: bool) -> u32 {
    let mut delta = if first { delta / DAMP } else { delta / 2 };
    delta += delta / points;
    let mut k = 0;
    while delta > MAX_SCALED {
        delta /= BASE - T_MIN;
        k += BASE;
    }
    k + u32::from(LAST_TERM[delta as usize])
}

fn threshold(k: u32, bias: u32) -> u32 {
    k.saturating_sub(bias).clamp(T_MIN, T_MAX)
}

/// Decodes lower-case Punycode into an empty `out` (§6.2).
pub fn decode(input: &str, out: &mut ULabel) -> Result<(), Error> {
    let input = input.as_bytes();
    // A delimiter with nothing before it is read as a digit, and so fails.
    let basic = input.iter().rposition(|&byte| byte == b'-').unwrap_or(0);
    for (at, &byte) in input[..basic].iter().enumerate() {
        if !byte.is_ascii() {
            return Err(Error::At(at));
        }
        out.try_push(byte.into()).map_err(|_| Error::Full)?;
    }
    let mut at = if basic > 0 { basic + 1 } else { 0 };
    let (mut n, mut i, mut bias) = (INITIAL_N, 0u32, INITIAL_BIAS);
    // The letters stay in the order of their coming, and only their places move: a few vector steps.
    let numbers: [u8; MAX_LABEL + 1] = std::array::from_fn(|place| place as u8);
    let mut places = numbers;
    while at < input.len() {
        let (before, mut sum, mut weight, mut k) = (i, u64::from(i), 1u64, BASE);
        loop {
            let digit = match input.get(at) {
                Some(byte @ b'a'..=b'z') => u32::from(byte - b'a'),
                Some(byte @ b'0'..=b'9') => u32::from(byte - b'0') + 26,
                _ => return Err(Error::At(at.min(input.len() - 1))),
            };
            sum += u64::from(digit) * weight;
            i = u32::try_from(sum).map_err(|_| Error::At(at))?;
            at += 1;
            let t = threshold(k, bias);
            if digit < t {
                break;
            }
            weight *= u64::from(BASE - t);
            k += BASE;
        }
        let points = out.len() as u32 + 1;
        bias = adapt(i - before, points, before == 0);
        n = n.saturating_add(i / points);
        i %= points;
        let c = char::from_u32(n).ok_or(Error::At(at - 1))?;
        out.try_push(c).map_err(|_| Error::Full)?;
        let (newest, its_place) = (out.len() as u8 - 1, i as u8);
        for (place, number) in places.iter_mut().zip(numbers) {
            *place = if number == newest { its_place } else { *place + u8::from(*place >= its_place) };
        }
        i += 1;
    }
    let mut in_order = ['\0'; MAX_LABEL + 1];
    for (&c, place) in out.iter().zip(places) {
        in_order[usize::from(place) % in_order.len()] = c;
    }
    let length = out.len();
    out.copy_from_slice(&in_order[..length]);
    Ok(())
}

/// Encodes a label (§6.3). Fails if `out` does, or on an overflow, which takes thousands of letters.
pub fn encode(label: &[char], out: &mut impl fmt::Write) -> fmt::Result {
    let digit = |value: u32| char::from(b"abcdefghijklmnopqrstuvwxyz0123456789"[value as usize]);
    let mut handled = 0;
    for &c in label.iter().filter(|c| c.is_ascii()) {
        out.write_char(c)?;
        handled += 1;
    }
    let basic = handled;
    if basic > 0 {
        out.write_char('-')?;
    }
    let points = || label.iter().map(|&c| u32::from(c));
    let (mut n, mut delta, mut bias) = (INITIAL_N, 0u64, INITIAL_BIAS);
    while let Some(next) = points().filter(|&point| point >= n).min() {
        delta += u64::from(next - n) * u64::from(handled + 1);
        for point in points() {
            delta += u64::from(point < next);
            if point == next {
                let whole = u32::try_from(delta).map_err(|_| fmt::Error)?;
                let (mut rest, mut k) = (whole, BASE);
                while let t = threshold(k, bias)
                    && rest >= t
                {
                    out.write_char(digit(t + (rest - t) % (BASE - t)))?;
                    rest = (rest - t) / (BASE - t);
                    k += BASE;
                }
                out.write_char(digit(rest))?;
                bias = adapt(whole, handled + 1, handled == basic);
                delta = 0;
                handled += 1;
            }
        }
        delta += 1;
        n = next + 1;
    }
    Ok(())
}
