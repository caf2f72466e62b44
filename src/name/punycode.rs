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
pub enum DecodeError {
    /// A bad digit, an early end, an overflow or a surrogate, at this byte.
    At(usize),
    /// More code points than a label can hold.
    Full,
}

const MAX_SCALED: u32 = (BASE - T_MIN) * T_MAX / 2;

/// The last term of §6.1 for each scaled delta. A table is quicker than the division, which the next letter has to
/// wait for.
const LAST_TERM: [u8; MAX_SCALED as usize + 1] = {
    let (mut terms, mut delta) = ([0; _], 0);
    while delta <= MAX_SCALED {
        terms[delta as usize] = ((BASE - T_MIN + 1) * delta / (delta + SKEW)) as u8;
        delta += 1;
    }
    terms
};

/// For each count of code points, 2¹⁶ divided by the count and rounded up. Multiplying by this divides a small delta
/// exactly.
const RECIPROCALS: [u32; MAX_LABEL + 1] = {
    let (mut reciprocals, mut points) = ([0; _], 1);
    while points <= MAX_LABEL {
        reciprocals[points] = (1 << 16) / points as u32 + 1;
        points += 1;
    }
    reciprocals
};

const DIGITS: &[u8; BASE as usize] = b"abcdefghijklmnopqrstuvwxyz0123456789";

/// Each byte's value as a digit, or else `BASE`.
const VALUES: [u8; 256] = {
    let (mut values, mut value) = ([BASE as u8; _], 0);
    while value < DIGITS.len() {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

/// Adapts the bias (§6.1).
#[inline]
fn adapt(delta: u32, points: u32, first: bool) -> u32 {
    // Within one script, nearly every delta is this small.
    if let Some(reciprocal) = RECIPROCALS.get(points as usize).filter(|_| !first && delta < MAX_SCALED) {
        let half = delta / 2;
        return LAST_TERM[(half + ((half * reciprocal) >> 16)) as usize].into();
    }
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

/// Decodes lower-case Punycode into `out` (§6.2).
pub fn decode(input: &str, out: &mut ULabel) -> Result<(), DecodeError> {
    let input = input.as_bytes();
    // A delimiter with nothing before it is read as a digit, and so fails.
    let basic = input.iter().rposition(|&byte| byte == b'-').unwrap_or(0);
    *out = ULabel::from(['\0'; MAX_LABEL]);
    let letters = &mut out[..MAX_LABEL];
    for (at, &byte) in input[..basic].iter().enumerate() {
        if !byte.is_ascii() {
            return Err(DecodeError::At(at));
        }
        *letters.get_mut(at).ok_or(DecodeError::Full)? = byte.into();
    }
    let (mut length, mut at) = (basic, if basic > 0 { basic + 1 } else { 0 });
    let (mut n, mut i, mut bias) = (INITIAL_N, 0u32, INITIAL_BIAS);
    while at < input.len() {
        let (before, mut sum, mut weight, mut k) = (i, u64::from(i), 1u64, BASE);
        loop {
            let Some(&byte) = input.get(at) else { return Err(DecodeError::At(at - 1)) };
            let digit = u32::from(VALUES[usize::from(byte)]);
            sum += u64::from(digit) * weight;
            i = u32::try_from(sum).ok().filter(|_| digit < BASE).ok_or(DecodeError::At(at))?;
            at += 1;
            let t = threshold(k, bias);
            if digit < t {
                break;
            }
            weight *= u64::from(BASE - t);
            k += BASE;
        }
        let points = length as u32 + 1;
        bias = adapt(i - before, points, before == 0);
        n = n.saturating_add(i / points);
        i %= points;
        let (c, place) = (char::from_u32(n).ok_or(DecodeError::At(at - 1))?, i as usize);
        match length {
            // A move of a fixed size needs no call, and no branch on the place.
            ..=16 => letters.copy_within(place..place + 16, place + 1),
            MAX_LABEL => return Err(DecodeError::Full),
            _ => letters.copy_within(place..length, place + 1),
        }
        letters[place] = c;
        length += 1;
        i += 1;
    }
    out.truncate(length);
    Ok(())
}

/// Encodes a label (§6.3). Fails if `out` does, or on an overflow, which takes thousands of letters.
pub fn encode(label: &[char], out: &mut impl fmt::Write) -> fmt::Result {
    let digit = |value: u32| char::from(DIGITS[value as usize]);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reciprocals_divide_every_small_delta_exactly() {
        for (points, reciprocal) in (0..).zip(RECIPROCALS).skip(1) {
            assert!((0..MAX_SCALED).all(|delta| (delta * reciprocal) >> 16 == delta / points), "{points}");
        }
    }
}
